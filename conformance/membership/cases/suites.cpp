#include "conformance/membership/cases/suites.hpp"

#include <stdexcept>

#include "conformance/membership/cases/member_trial.hpp"
#include "conformance/membership/cases/querier_trial.hpp"
#include "msnip/model/group_range.hpp"

namespace msnip::active {
namespace {

void validate_member_plan(const Plan& plan) {
  if (plan.groups.size() != 1) {
    throw std::invalid_argument("name one group that the device has joined, with --group");
  }
  if (!is_reported(plan.groups.front())) {
    throw std::invalid_argument(fmt::format("no host reports {}", plan.groups.front()));
  }
}

void validate_querier_plan(const Plan& plan) {
  if (plan.groups.size() > 1) {
    throw std::invalid_argument("a querier's test takes one group, the first that is joined");
  }
  if (!plan.groups.empty() && GroupRange::ssm(plan.family()).contains(plan.groups.front())) {
    throw std::invalid_argument(
        "a querier's test joins every source, so it needs groups outside the SSM range");
  }
}

std::vector<Address> querier_and_member(const Plan& plan) {
  std::vector addresses{plan.neighbor(0), plan.neighbor(1)};
  if (plan.family() == Family::ipv6) addresses.push_back(global_source);
  return addresses;
}

}  // namespace

Suite member_suite() {
  return {.name = "member",
          .options = {{"group", "GROUP", "a group that it has joined"},
                      {"command", "COMMAND",
                       "a shell command that makes it $MSNIP_ACTION (join or leave) $MSNIP_GROUP"}},
          .cases = joined({member_query_cases(), member_format_cases(), member_change_cases(),
                           member_older_cases()}),
          .not_shown = "the device never reported the group",
          .protocols = {Protocol::igmp, Protocol::mld},
          .tester_rules = {"query.*"},
          .validate = validate_member_plan,
          .borrowed = querier_and_member,
          .bench = make_bench<MemberBench>};
}

Suite querier_suite() {
  return {.name = "querier",
          .options = {{"group", "GROUP", "the first group to join"}},
          .cases = joined({querier_leave_cases(), querier_format_cases(), querier_timer_cases()}),
          .overlaps = true,  // each trial has its own groups
          .not_shown = "the device never followed up a leave",
          .protocols = {Protocol::igmp, Protocol::mld},
          .tester_rules = {"member.*"},
          .validate = validate_querier_plan,
          .borrowed = querier_and_member,
          .bench = make_bench<QuerierBench>};
}

}  // namespace msnip::active
