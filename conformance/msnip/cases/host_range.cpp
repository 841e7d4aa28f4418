// When a host must fall back to flooding.

#include "conformance/msnip/cases/host_trial.hpp"

namespace msnip::active {
namespace {

Script routers_without_msnip(HostTrial& t) {
  co_await t.given_hold();
  t.offer(std::nullopt);
  co_await t.expect_start();
}

Script routers_fall_silent(HostTrial& t) {
  co_await t.given_hold();
  const Time ends = t.bench.fall_silent();
  co_await t.until(ends + t.leeway(ends - t.now()) + t.patience());
  co_await t.expect_data();
}

}  // namespace

std::vector<Case> host_range_cases() {
  return {
      {"host.range.no-msnip",
       {.magma_06 = "4.2"},
       "In Hold, the routers advertise without the Operation option",
       "Data starts",
       routers_without_msnip,
       revisions::magma},
      {.id = "host.range.expiry",
       .sections = {.magma_06 = "6", .idmr_01 = "4.2.1"},
       .stimulus = "In Hold, the routers fall silent",
       .expected = "Data starts once their range has run out (reading 1)",
       .script = routers_fall_silent,
       .applies_to = revisions::msnip - revisions::managed_without_router,
       .family = Family::ipv4},
  };
}

}  // namespace msnip::active
