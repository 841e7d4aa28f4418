#include "replay/sim/faults/passage.hpp"

#include <algorithm>

namespace msnip::sim {

Passage::Passage(Context& context, const Setting& machine, const Parcel& original, bool is_answer,
                 std::vector<Parcel>& earlier)
    : now(context.now),
      random(context.random),
      setting(machine),
      answering(is_answer),
      message(machine.read(original.datagram.view())),
      parcel(original),
      passed(earlier) {}

void Passage::rewrite(const Body& body) {
  parcel.datagram =
      encode({.body = body, .trailing = message->trailing}, parcel.datagram, setting.code_points);
}

void Passage::add(Direction direction, const Body& body, const Address& source,
                  const Address& peer) {
  added.push_back(
      {direction, parcel.port, encode({body}, envelope(body, source, peer), setting.code_points)});
}

void Passage::edit_records(const std::function<void(std::vector<Record>&)>& edit) {
  if (!message || !message->intact() || message->as<Report>() == nullptr) return;
  Report report = *message->as<Report>();
  std::vector<Record> records = items_of(report.records);
  if (records.empty()) return;
  edit(records);
  records.resize(std::min(records.size(), Report::max_records));
  dropped = dropped || records.empty();
  report.count.reset();
  report.records = records;
  rewrite(report);
}

void Passage::edit_options(const std::function<void(std::vector<DiscoveryOption>&)>& edit) {
  if (!message || message->as<Advertisement>() == nullptr) return;
  Advertisement advertisement = *message->as<Advertisement>();
  std::vector<DiscoveryOption> options = items_of(advertisement.options);
  for (DiscoveryOption& option : options) option.length.reset();
  edit(options);
  advertisement.count.reset();
  advertisement.options = options;
  rewrite(advertisement);
}

void Passage::edit_nd_options(const std::function<void(std::vector<NdOption>&)>& edit) {
  if (!message || message->as<NdAdvertisement>() == nullptr) return;
  NdAdvertisement advertisement = *message->as<NdAdvertisement>();
  std::vector<NdOption> options = items_of(advertisement.options);
  edit(options);
  advertisement.options = options;
  rewrite(advertisement);
}

void Passage::add_range(const Range& range) {
  if (const auto* map = message ? message->as<RangeMap>() : nullptr) {
    std::vector<Range> ranges = items_of(map->ranges);
    ranges.push_back(range);
    rewrite(RangeMap{.holdtime = map->holdtime, .ranges = ranges});
  }
  std::vector<CompactRange> compact;
  std::vector<FixedRange> fixed;
  edit_options([&](std::vector<DiscoveryOption>& options) {
    const auto option =
        std::ranges::find(options, DiscoveryOption::Kind::ssm_range, &DiscoveryOption::kind);
    if (option == options.end()) return;
    if (revisions::fixed_range_option.overlaps(setting.revision)) {
      fixed = items_of(option->fixed_ranges);
      fixed.push_back({range});
      option->fixed_ranges = fixed;
    } else {
      compact = items_of(option->compact_ranges);
      compact.push_back({range});
      option->compact_ranges = compact;
    }
  });
}

void Passage::finish() {
  if (!dropped) passed.push_back(std::move(parcel));
  std::ranges::move(added, std::back_inserter(passed));
}

}  // namespace msnip::sim
