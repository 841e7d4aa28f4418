#include "cli/live/test_plan.hpp"

#include <algorithm>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "cli/live/session.hpp"
#include "cli/report/wording.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

std::vector<std::string> case_patterns(const Arguments& arguments, active::Role role) {
  const auto cases = active::cases_for(role);
  std::vector<std::string> ids;
  ids.reserve(cases.size());
  for (const auto& test : cases) ids.emplace_back(test.id);

  std::vector<std::string> patterns;
  for (const Value& value : arguments.all("case")) {
    for (const Value& item : value.list()) {
      const std::string& pattern = patterns.emplace_back(item.string());
      if (std::ranges::any_of(cases, [&](const auto& test) { return test.matches(pattern); }))
        continue;
      item.fail(fmt::format("no case matches {}; the nearest is \"{}\"", quote(pattern),
                            nearest(pattern, ids)));
    }
  }
  return patterns;
}

Family tested_family(const active::Plan& plan, const Arguments& arguments,
                     const live::InterfaceInfo& interface) {
  if (const auto family = given_family(arguments)) return *family;
  if (!plan.groups.empty()) return plan.groups.front().family();
  if (plan.device) return plan.device->family();
  const bool ipv6_only = interface.source_address(Family::ipv4) == nullptr &&
                         interface.source_address(Family::ipv6) != nullptr;
  return ipv6_only ? Family::ipv6 : Family::ipv4;
}

bool borrows_own_address(const active::Plan& plan, const live::InterfaceInfo& interface) {
  return std::ranges::any_of(plan.borrowed(),
                             [&](const auto& each) { return interface.has(each); });
}

/// In IPv4, the last 64 of the subnet, or the 64 before if the interface is among those.
void choose_borrowed(active::Plan& plan, const live::InterfaceInfo& interface, Family family) {
  constexpr std::uint64_t block = 64;
  const auto* own = interface.source_address(family);
  const unsigned longest_subnet = family == Family::ipv4 ? 24 : 96;
  if (own == nullptr || own->subnet.length() > longest_subnet) {
    throw Error(fmt::format(
        "{} has no {} subnet with room to borrow from; name the first free address with --borrow",
        interface.name, family_name(family)));
  }
  if (family == Family::ipv6) {
    plan.first_borrowed = active::address_after(own->subnet.address(), 0x6d73'0000);
    return;
  }
  const std::uint64_t size = std::uint64_t{1} << (32U - own->subnet.length());
  plan.first_borrowed = active::address_after(own->subnet.address(), size - block);
  if (!borrows_own_address(plan, interface)) return;
  plan.first_borrowed = active::address_after(own->subnet.address(), size - 2 * block);
}

}  // namespace

active::Plan read_plan(const Arguments& arguments) {
  const std::vector<std::string> roles{"router", "host"};
  active::Plan plan;
  plan.role =
      static_cast<active::Role>(Value::word("ROLE", arguments.operands.front()).choice(roles));
  plan.settings = read_settings(arguments).settings;
  plan.revision = spoken_revision(plan.settings);
  plan.groups = given_addresses(arguments, "group");
  plan.patterns = case_patterns(arguments, plan.role);
  if (const Value* device = arguments.find("device")) plan.device = device->address();
  if (arguments.has("report-interval") ||
      plan.settings.report_interval != Timers{}.report_interval) {
    plan.report_interval = plan.settings.report_interval;
  }
  return plan;
}

void place_plan(active::Plan& plan, const Arguments& arguments,
                const live::InterfaceInfo& interface) {
  plan.mtu = interface.mtu;
  if (const Value* first = arguments.find("borrow")) {
    plan.first_borrowed = first->address();
    if (given_family(arguments).value_or(plan.family()) != plan.family()) {
      first->fail("it is of another family than --family");
    }
  } else {
    choose_borrowed(plan, interface, tested_family(plan, arguments, interface));
  }
  if (borrows_own_address(plan, interface)) {
    throw Error(fmt::format("{} has an address among {}; choose others with --borrow",
                            interface.name, borrowed_text(plan)));
  }
}

std::string borrowed_text(const active::Plan& plan) {
  const auto addresses = plan.borrowed();
  if (plan.role == active::Role::host) return fmt::format("{} and {}", addresses[0], addresses[1]);
  if (plan.family() == Family::ipv4) return fmt::format("{} to {}", addresses[0], addresses.back());
  return fmt::format("{}, {} and {} to {}", addresses[0], addresses[1], addresses[2],
                     addresses.back());
}

}  // namespace msnip::cli
