#include "cli/report/verdict_table.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "cli/report/wording.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t devices_per_rule = 12;

/// The worst comes first, and doubt is worse than a pass.
auto verdict_rank(RuleVerdict verdict) {
  using enum RuleVerdict;
  constexpr std::array order{fail, warn, inconclusive, pass, not_exercised, not_applicable};
  return std::ranges::find(order, verdict) - order.begin();
}

RuleRows::Row summed_row(std::span<const DeviceVerdict* const> devices) {
  RuleRows::Row row{fmt::format("and {} more", devices.size()), devices.front()->verdict};
  for (const auto* device : devices) {
    row.occasions.met += device->occasions.met;
    row.occasions.broken += device->occasions.broken;
    row.occasions.excused += device->occasions.excused;
    row.occasions.out_of_sight += device->occasions.out_of_sight;
  }
  return row;
}

std::vector<RuleRows::Row> device_rows(std::vector<const DeviceVerdict*> devices,
                                       const CaptureSummary& capture) {
  std::ranges::stable_sort(devices, {}, [](const auto* one) { return verdict_rank(one->verdict); });
  std::vector<RuleRows::Row> rows;
  for (const auto* one : devices) {
    if (rows.size() == devices_per_rule) {
      rows.push_back(summed_row(std::span(devices).subspan(devices_per_rule)));
      break;
    }
    rows.push_back({one->device.to_string(), one->verdict, one->occasions});
    if (capture.links.size() > 1) rows.back().device += " on " + link_name(one->link, capture);
  }
  return rows;
}

}  // namespace

std::vector<RuleRows> verdict_table(const RunReport& report) {
  std::map<const Rule*, std::vector<const DeviceVerdict*>> devices;
  for (const auto& device : report.result.devices) devices[device.rule].push_back(&device);
  std::vector<RuleRows> table;
  table.reserve(report.result.rules.size());
  for (const auto& rule : report.result.rules) {
    table.push_back({rule.rule, rule.verdict, is_waived(rule, report.result),
                     device_rows(std::move(devices[rule.rule]), report.capture)});
  }
  std::ranges::stable_sort(table, {}, [](const auto& rows) { return verdict_rank(rows.verdict); });
  return table;
}

std::array<std::uint64_t, 4> occasion_counts(const Occasions& occasions) {
  return {occasions.met, occasions.broken, occasions.excused, occasions.out_of_sight};
}

}  // namespace msnip::cli
