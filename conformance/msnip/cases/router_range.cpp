// How a router tells of its managed range, and keeps to it.

#include "conformance/msnip/cases/router_trial.hpp"

namespace msnip::active {
namespace {

/// RFC 4861, 10: the least time between a router's multicast Advertisements.
constexpr Duration nd_advertisement_gap = 3s;

Script operation_option(RouterTrial& t) {
  const Time asked = t.now();
  t.solicit_routers();
  const Trial::Condition came = [&] {
    return t.advertisement() != nullptr && t.advertisement()->time > asked;
  };
  co_await t.until(asked + nd_advertisement_gap + mrd::response_delay + t.patience(), came);
  if (!came()) give_up("no Advertisement answered the Solicitation; without one, hosts will flood");
  if (!t.advertisement()->offer.msnip) {
    fail("an Advertisement without the Operation option, so hosts will flood");
  }
  t.saw("an Advertisement with the Operation option " + t.delay_text(t.now()));
}

GroupRange known_range(const RouterTrial& t) {
  const auto& given = t.plan.settings.managed_range;
  if (given && given->contains(t.group())) return *given;
  if (t.plan.family() == Family::ipv6) return GroupRange::ssm(Family::ipv6);
  const auto* heard = t.speaks(revisions::range_map) ? t.map() : t.advertisement();
  if (heard == nullptr || !heard->offer.range || heard->offer.flawed) {
    give_up("the router has not told its range; give --range");
  }
  return *heard->offer.range;
}

Script unmanaged_group(RouterTrial& t) {
  const Address outside = t.unmanaged_group();
  if (known_range(t).contains(outside)) give_up(fmt::format("even {} is managed", outside));
  co_await t.given_tracking();
  t.join(outside);
  co_await t.settle();
  t.expect_no(RecordType::transmit, outside);
  t.solicit();
  co_await t.settle();
  t.expect_no(RecordType::transmit, outside);
  t.join(t.group());
  co_await provided(t.expect_transmit(t.group()));
}

Script expect_triggered_map(RouterTrial& t, His his) {
  if (t.map() == nullptr) give_up("the router has sent no map; it may not be the querier");
  // The maps of earlier cases end within RV seconds.
  co_await t.pause(t.plan.settings.robustness.value_or(Timers{}.robustness) * t.patience());
  const Time sent = t.now();
  t.solicit(t.datagram(his));
  const Trial::Condition came = [&] { return t.map()->time > sent; };
  co_await t.until(sent + t.patience(), came);
  if (!came()) fail("no map within " + seconds_text(t.patience()));
  t.saw("a map " + t.delay_text(t.now()));
}

Script map_for_new_host(RouterTrial& t) { return expect_triggered_map(t, t.his()); }

Script map_for_new_genid(RouterTrial& t) {
  t.solicit();
  His restarted = t.his();
  ++*restarted.genid;
  return expect_triggered_map(t, restarted);
}

}  // namespace

std::vector<Case> router_range_cases() {
  constexpr Rule::Sections maps{.idmr_01 = "4.2.1"};
  return {
      {"router.range.operation-option",
       {.magma_06 = "4.1.1", .idmr_01 = "4.1.1"},
       "A router discovery Solicitation, or in IPv6 a Router Solicitation",
       "An Advertisement with the Operation option",
       operation_option,
       revisions::discovery},
      {"router.range.unmanaged",
       {.magma_06 = "5.2", .idmr_01 = "5.2"},
       "A join outside the managed range, an HIS, then a join inside",
       "TRANSMIT of the managed group only",
       unmanaged_group},
      {.id = "router.range.new-host",
       .sections = maps,
       .stimulus = "The first HIS of a host",
       .expected = "A Range Map",
       .script = map_for_new_host,
       .applies_to = revisions::range_map,
       .kind = Case::Kind::alone},
      {.id = "router.range.new-genid",
       .sections = maps,
       .stimulus = "An HIS with another GenID than before",
       .expected = "A Range Map",
       .script = map_for_new_genid,
       .applies_to = revisions::range_map,
       .kind = Case::Kind::alone},
  };
}

}  // namespace msnip::active
