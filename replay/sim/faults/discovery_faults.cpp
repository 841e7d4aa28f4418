// Routers and proxies that make the range known badly.

#include <array>

#include "replay/sim/faults/filters.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/router_solicitation.hpp"

namespace msnip::sim::filters {
namespace {

Filter adding_range(std::uint32_t prefix, std::uint8_t length) {
  return offers(Direction::out,
                [=](Passage& passage) { passage.add_range({Address::v4(prefix), length}); });
}

Filter adding_private_range() { return adding_range(0xefc00000, 14); }  // 239.192/14

void remove_option(Passage& passage, DiscoveryOption::Kind kind) {
  passage.edit_options([&](std::vector<DiscoveryOption>& options) {
    std::erase_if(options, [&](const DiscoveryOption& option) { return option.kind == kind; });
  });
}

Filter no_operation_option() {
  return offers(Direction::out, [](Passage& passage) {
    remove_option(passage, DiscoveryOption::Kind::operation);
    passage.edit_nd_options([](std::vector<NdOption>& options) {
      std::erase_if(options, [](const NdOption& option) { return option.operation; });
    });
  });
}

void remove_range_option(Passage& passage) {
  remove_option(passage, DiscoveryOption::Kind::ssm_range);
}

void fill_operation_option(Passage& passage) {
  static constexpr std::array<std::uint8_t, 2> junk{0xff, 0xff};
  passage.edit_options([](std::vector<DiscoveryOption>& options) {
    for (DiscoveryOption& option : options) {
      if (option.kind == DiscoveryOption::Kind::operation) option.data = junk;
    }
  });
  passage.edit_nd_options([](std::vector<NdOption>& options) {
    for (NdOption& option : options) {
      if (option.operation) option = {.operation = true, .data = junk};
    }
  });
}

Filter no_advertisements() {
  return both(sending<Advertisement>(drop), sending<NdAdvertisement>(drop));
}

void drop_solicitation(Passage& passage) {
  passage.dropped = passage.heard<Solicitation>() != nullptr ||
                    (passage.parcel.direction == Direction::in &&
                     is_router_solicitation(passage.parcel.datagram.view()));
}

/// Applies `filter` to the maps that are off the period.
Filter triggered_maps(Filter filter) {
  return sending<RangeMap>(
      [filter = std::move(filter), periodic = std::map<Port, Time>()](Passage& passage) mutable {
        Time& next = periodic.try_emplace(passage.parcel.port, passage.now).first->second;
        if (passage.now < next) return filter(passage);
        next = passage.now + passage.setting.timers.map_interval;
      });
}

void misstate_map_holdtime(RangeMap& map, Passage& passage) {
  map.holdtime -= in_seconds<std::uint32_t>(shortfall(passage.setting.timers.map_interval));
}

void map_allows_no_loss(RangeMap& map, Passage& passage) {
  map.holdtime = in_seconds<std::uint32_t>(holdtime_for(1, passage.setting.timers.map_interval));
}

void understate_interval(Advertisement& advertisement, Passage& /*passage*/) {
  advertisement.interval = static_cast<std::uint8_t>(advertisement.interval * 2 / 5);
}

}  // namespace

std::vector<NamedFault> discovery_faults() {
  constexpr Device router = Device::router;
  constexpr Device proxy = Device::proxy;
  return {
      {router, "unicast-range", "range.prefix", "The range includes 10/8",
       adding_range(0x0a000000, 8)},
      {router, "other-range", "discovery.range-mismatch", "It also advertises 239.192/14",
       adding_private_range()},
      {router, "stale-range", "report.unmanaged-group", "It goes on advertising its first range",
       offers(Direction::out, repeat_first())},
      {router, "map-wrong-holdtime", "map.holdtime",
       "A map's holdtime is part of an interval short", editing<RangeMap>(misstate_map_holdtime)},
      {router, "map-robustness-one", "map.robustness", "A map's holdtime allows for no loss",
       editing<RangeMap>(map_allows_no_loss)},
      {router, "map-irregular", "map.interval", "Every other periodic map is late",
       sending<RangeMap>(wobble(&Timers::map_interval))},
      {router, "map-not-querier", "map.sender", "It sends maps, and never a Query",
       both(hearing<MembershipQuery>(drop), sending<MembershipQuery>(drop))},
      {router, "map-not-triggered", "map.triggered", "It sends periodic maps only",
       triggered_maps(drop)},
      {router, "no-operation-option", "discovery.operation-option",
       "It advertises without the Operation option", no_operation_option()},
      {router, "bad-operation-option", "discovery.option-format",
       "The Operation option holds two bytes of ones",
       offers(Direction::out, fill_operation_option)},
      {router, "no-range-option", "discovery.range-option",
       "It advertises without the SSM Range option", sending<Advertisement>(remove_range_option)},
      {router, "no-msnip", "discovery.mixed-link", "It is a multicast router that lacks MSNIP",
       both(no_operation_option(), both(hearing<His>(drop), sending<RangeMap>(drop)))},
      {router, "no-advertisements", "discovery.silent", "It never advertises", no_advertisements()},
      {router, "wrong-interval", "mrd.interval",
       "Advertisements state two fifths of their interval",
       editing<Advertisement>(understate_interval)},
      {router, "ignores-solicitations", "mrd.answer", "It advertises on its own schedule only",
       drop_solicitation},
      {router, "no-termination", "", "It stops without a Termination", sending<Termination>(drop)},
      {proxy, "drops-his", "proxy.forward", "It does not pass HISs upstream", hearing<His>(drop)},
      {proxy, "no-operation-option", "proxy.operation-option",
       "It advertises without the Operation option", no_operation_option()},
      {proxy, "no-advertisements", "proxy.operation-option", "It never advertises",
       no_advertisements()},
      {proxy, "other-range", "proxy.range", "It also advertises 239.192/14",
       adding_private_range()},
  };
}

}  // namespace msnip::sim::filters
