#include "cli/setting_warnings.hpp"

#include <algorithm>
#include <array>

#include "cli/output/output.hpp"
#include "msnip/wire/codec.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

bool speaks_msnip(const Result& result, Family family) {
  return std::ranges::any_of(result.links, [&](const LinkSummary& link) {
    return link.family == family && !link.revisions.empty();
  });
}

bool was_heard(const Result& result, const Address& address) {
  return std::ranges::any_of(result.links, [&](const LinkSummary& link) {
    return std::ranges::any_of(link.nodes, [&](const NodeSummary& node) {
      return node.address == address || std::ranges::count(node.aliases, address) > 0;
    });
  });
}

bool range_misses_traffic(const GroupRange& range, const Result& result) {
  return result.messages.msnip > 0 && !range.empty() &&
         std::ranges::none_of(range.prefixes(), [&](auto prefix) {
           return speaks_msnip(result, prefix.address().family());
         });
}

bool queries_state_timers(const Result& result) {
  return !result.domains.empty() && std::ranges::none_of(result.domains, [](const auto& domain) {
    return domain.revisions.overlaps(Revision::dwr_00);
  });
}

bool selects_nothing(const std::string& pattern, const Result& result) {
  return std::ranges::none_of(result.rules, [&](const RuleResult& rule) {
    return rule.verdict != RuleVerdict::not_applicable && matches(pattern, *rule.rule);
  });
}

std::optional<std::string> draft_without_ipv6(const Settings& settings) {
  const auto named = settings.revisions & revisions::msnip;
  if (!named.within(revisions::genid_layout)) return std::nullopt;
  return fmt::format("--draft {} does not fit the MSNIP in IPv6, which only {} define", named,
                     revisions::holdtime_layout);
}

}  // namespace

std::vector<std::string> implausible_settings(const Settings& settings) {
  using namespace std::chrono_literals;
  struct Bound {
    std::string_view flag;
    std::optional<Duration> value;
    Duration most;
  };
  const auto& slack = settings.tolerance;
  const auto bounds = std::to_array<Bound>({
      {"tolerance", slack.minimum, 5s},
      {"holdtime-rounding", slack.rounding, 5s},
      {"reaction-time", slack.reaction, 10s},
      {"his-interval", settings.his_interval, 1h},
      {"map-interval", settings.map_interval, 1h},
      {"startup-interval", settings.startup_interval, 30s},
      {"report-interval", settings.report_interval, 30s},
      {"dwr-query-interval", settings.dwr_query_interval, 1h},
      {"dwr-round-trip", settings.dwr_round_trip, 5s},
  });
  std::vector<std::string> warnings;
  for (const auto& [flag, value, most] : bounds) {
    if (value.value_or(most) <= most) continue;
    warnings.push_back(fmt::format(
        "--{} is {}, which is implausibly long and can hide faults. A bare number is seconds; "
        "milliseconds are written as in 250ms",
        flag, seconds_text(*value)));
  }
  constexpr double most_percent = 25;
  if (slack.percent > most_percent) {
    warnings.push_back(fmt::format(
        "--tolerance-percent is {}, which is implausibly high and can hide faults", slack.percent));
  }
  constexpr unsigned most_repeats = 7;  // what an IGMPv3 Query can state
  for (const auto& [flag, value] : {std::pair("robustness", settings.robustness),
                                    std::pair("dwr-robustness", settings.dwr_robustness)}) {
    if (value.value_or(0) <= most_repeats) continue;
    warnings.push_back(
        fmt::format("--{} is {}, which is implausibly high; 2 is usual", flag, *value));
  }
  return warnings;
}

std::vector<std::string> idle_settings(const Profile& profile, const CaptureSummary& capture,
                                       const Result& result) {
  const auto& settings = profile.settings;
  std::vector<std::string> warnings;
  const auto idle_if = [&](bool idle, std::string_view flag, std::string_view why) {
    if (idle) warnings.push_back(fmt::format("--{} had no effect: {}", flag, why));
  };
  if (const auto misfit = draft_without_ipv6(settings);
      misfit && speaks_msnip(result, Family::ipv6)) {
    warnings.push_back(*misfit);
  }
  for (const auto& pattern : settings.select) {
    idle_if(selects_nothing(pattern, result), "select " + pattern,
            "no such rule is judged for this traffic and this --protocol");
  }
  for (const auto& proxy : settings.proxies) {
    idle_if(!was_heard(result, proxy), fmt::format("proxy {}", proxy), "no such node was heard");
  }
  idle_if(settings.managed_range && range_misses_traffic(*settings.managed_range, result), "range",
          "the MSNIP traffic is in the other IP family");
  constexpr std::string_view stated = "from dwr-01 on, the Queries state it";
  idle_if(settings.dwr_robustness && queries_state_timers(result), "dwr-robustness", stated);
  idle_if(settings.dwr_query_interval && queries_state_timers(result), "dwr-query-interval",
          stated);
  idle_if(profile.capture.ring == true && capture.files.size() < 2, "ring",
          "it takes several files");
  return warnings;
}

DraftWatch::DraftWatch(const Settings& settings)
    : code_points_(settings.code_points), untold_(draft_without_ipv6(settings)) {}

void DraftWatch::see(const Datagram& datagram) {
  if (!untold_ || datagram.source.family() != Family::ipv6) return;
  if (classify(datagram, code_points_) != Protocol::msnip) return;
  tell(*untold_);
  untold_.reset();
}

}  // namespace msnip::cli
