#include "conformance/msnip/cases/suites.hpp"

#include <stdexcept>

#include "conformance/msnip/cases/host_bench.hpp"
#include "conformance/msnip/cases/router_bench.hpp"
#include "src/wire/groups.hpp"

namespace msnip::active {
namespace {

void validate_router_plan(const Plan& plan) {
  if (plan.groups.size() <= 1) return;
  throw std::invalid_argument("a router's test takes one group, the first that is joined");
}

// One source probes, and a case that fails is tried again from a fresh one.
std::vector<Address> receivers_and_sources(const Plan& plan) {
  std::vector addresses{plan.neighbor(0), plan.neighbor(1), played_source(plan, 0)};
  for (const Case& test : plan.selected()) {
    for (int attempt = 0; attempt < 2 && plan.applies(test); ++attempt) {
      addresses.push_back(address_after(addresses.back(), 1));
    }
  }
  return addresses;
}

void validate_host_plan(const Plan& plan) {
  constexpr std::size_t most = 16;
  if (plan.groups.empty()) {
    throw std::invalid_argument("name the groups that the host sends to, with --group");
  }
  if (plan.groups.size() > most) {
    throw std::invalid_argument(fmt::format("at most {} groups are watched", most));
  }
  for (const Address& group : plan.groups) {
    const bool manageable = group.family() == Family::ipv4
                                ? !groups::local_control.contains(group)
                                : GroupRange::ssm(Family::ipv6).contains(group);
    if (!manageable) throw std::invalid_argument(fmt::format("MSNIP cannot manage {}", group));
  }
}

}  // namespace

Suite router_suite() {
  return {.name = "router",
          .options = {{"group", "GROUP", "the first group to join"},
                      {"receiver-interface", "IF", "play the receivers on this other link of it"}},
          .cases = joined({router_table_cases(), router_report_cases(), router_format_cases(),
                           router_range_cases()}),
          .overlaps = true,  // a router keeps each source apart
          .not_shown = "the router never said TRANSMIT",
          .protocols = {Protocol::msnip, Protocol::dwr},
          .tester_rules = {"his.*", "host.*"},
          .validate = validate_router_plan,
          .borrowed = receivers_and_sources,
          .bench = make_bench<RouterBench>};
}

Suite host_suite() {
  return {
      .name = "host",
      .options = {{"group", "GROUP", "the groups that it sends to"}},
      .cases = joined(
          {host_table_cases(), host_range_cases(), host_format_cases(), host_record_cases()}),
      .not_shown =
          "the host never stopped sending, so it has not shown MSNIP; check that MSNIP is on, "
          "--draft and the code points",
      .protocols = {Protocol::msnip, Protocol::dwr},
      .tester_rules = {"report.*", "range.*", "map.*", "discovery.*", "mrd.*"},
      .validate = validate_host_plan,
      .borrowed = [](const Plan& plan) { return std::vector{plan.neighbor(0), plan.neighbor(1)}; },
      .bench = make_bench<HostBench>};
}

}  // namespace msnip::active
