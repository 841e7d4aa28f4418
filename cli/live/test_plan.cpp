#include "cli/live/test_plan.hpp"

#include <algorithm>
#include <list>
#include <memory>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "cli/live/session.hpp"
#include "cli/report/wording.hpp"
#include "replay/live/child.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

const active::Suite& named_suite(const Arguments& arguments) {
  std::vector<std::string> names;
  for (const auto& suite : active::suites()) names.emplace_back(suite.name);
  return active::suites()[Value::word("ROLE", arguments.operands.front()).choice(names)];
}

void read_suite_options(active::Plan& plan, const Arguments& arguments) {
  const auto& own = plan.suite->options;
  for (const Option& option : suite_options()) {
    const Value* value = arguments.find(option.name);
    if (value == nullptr) continue;
    const auto found = std::ranges::find(own, option.name, &active::Suite::Option::name);
    if (found == own.end()) value->fail(fmt::format("test {} does not take it", plan.suite->name));
    plan.options[found->name] = value->string();
  }
}

std::vector<std::string> case_patterns(const Arguments& arguments, std::string_view flag,
                                       const std::vector<active::Case>& cases) {
  std::vector<std::string> ids;
  ids.reserve(cases.size());
  for (const auto& test : cases) ids.emplace_back(test.id);

  std::vector<std::string> patterns;
  for (const Value& item : arguments.items(flag)) {
    const std::string& pattern = patterns.emplace_back(item.string());
    if (std::ranges::none_of(cases, [&](const auto& test) { return test.matches(pattern); })) {
      item.fail("no case matches " + quote(pattern) + suggestion(pattern, ids));
    }
  }
  return patterns;
}

/// Whatever the command leaves running is ended with the last copy of the result.
std::function<void(bool)> membership_command(const std::string& command, const Address& group) {
  return [command, group, runs = std::make_shared<std::list<live::Child>>()](bool joins) {
    runs->emplace_back(std::vector<std::string>{"sh", "-c", command},
                       std::vector{fmt::format("MSNIP_ACTION={}", joins ? "join" : "leave"),
                                   fmt::format("MSNIP_GROUP={}", group)});
  };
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

bool borrows_own_address(const active::Plan& plan, Port port,
                         const live::InterfaceInfo& interface) {
  return std::ranges::any_of(plan.borrowed(port),
                             [&](const auto& each) { return interface.has(each); });
}

/// In IPv4, the last 64 of the subnet, or the 64 before if the interface is among those.
void choose_borrowed(active::Plan& plan, Port port, const live::InterfaceInfo& interface,
                     Family family) {
  constexpr std::uint64_t block = 64;
  Address& first = plan.links[port].first_borrowed;
  if (family == Family::ipv6 && port > 0) {
    first = active::address_after(plan.neighbor(0), block);
    return;
  }
  const auto* own = interface.source_address(family);
  const unsigned longest_subnet = family == Family::ipv4 ? 24 : 96;
  if (own == nullptr || own->subnet.length() > longest_subnet) {
    throw Error(fmt::format(
        "{} has no {} subnet with room to borrow from; name the first free address with {}--borrow",
        interface.name, family_name(family), port > 0 ? "a second " : ""));
  }
  if (family == Family::ipv6) {
    first = active::address_after(own->subnet.address(), 0x6d73'0000);
    return;
  }
  const std::uint64_t size = std::uint64_t{1} << (32U - own->subnet.length());
  first = active::address_after(own->subnet.address(), size - block);
  if (!borrows_own_address(plan, port, interface)) return;
  first = active::address_after(own->subnet.address(), size - 2 * block);
}

}  // namespace

std::vector<Option> suite_options() {
  std::vector<Option> options;
  for (const auto& suite : active::suites()) {
    for (const auto& [name, value, help] : suite.options) {
      const auto text = fmt::format("For a {}, {}", suite.name, help);
      const auto known = std::ranges::find(options, name, &Option::name);
      if (known != options.end()) {
        known->help += ". " + text;
      } else {
        options.push_back(
            {std::string(name), std::string(value), text, name == "group" ? 'g' : '\0'});
      }
    }
  }
  return options;
}

active::Plan read_plan(const Arguments& arguments) {
  active::Plan plan{.suite = &named_suite(arguments)};
  read_suite_options(plan, arguments);
  plan.settings = read_settings(arguments).settings;
  plan.revision = spoken_revision(plan.settings);
  plan.groups = given_addresses(arguments, "group");
  if (const Value* command = arguments.find("command");
      command != nullptr && !plan.groups.empty()) {
    plan.command = membership_command(command->string(), plan.groups.front());
  }
  plan.patterns = case_patterns(arguments, "case", plan.suite->cases);
  plan.skipped = case_patterns(arguments, "skip", plan.suite->cases);
  plan.slow = arguments.has("slow") || arguments.has("list");
  if (arguments.has("slow") && std::ranges::none_of(plan.suite->cases, &active::Case::slow)) {
    throw Error(fmt::format("--slow: test {} has no slow case", plan.suite->name));
  }
  if (plan.selected().empty()) throw Error("no case is left to run; see --case, --skip and --slow");
  if (const Value* device = arguments.find("device")) plan.device = device->address();
  if (arguments.has("report-interval") ||
      plan.settings.report_interval != Timers{}.report_interval) {
    plan.report_interval = plan.settings.report_interval;
  }
  return plan;
}

std::vector<std::string> tested_interfaces(const Arguments& arguments) {
  if (!arguments.has("interface")) throw Error("--interface IF is required");
  auto names = one_interface_name(arguments);
  for (const Value& second : arguments.all("receiver-interface")) {
    if (names.size() > 1) second.fail("name only one");
    names.push_back(second.string());
  }
  return names;
}

void place_plan(active::Plan& plan, const Arguments& arguments, const live::Runner& runner) {
  const auto given = given_addresses(arguments, "borrow");
  if (given.size() > runner.interfaces()) throw Error("--borrow: give one for each interface");
  const Family family = given.empty() ? tested_family(plan, arguments, runner.info(0))
                                      : given_family(arguments).value_or(given[0].family());
  plan.links.resize(runner.interfaces());
  for (Port port = 0; port < runner.interfaces(); ++port) {
    const live::InterfaceInfo& interface = runner.info(port);
    plan.links[port].mtu = interface.mtu;
    if (port >= given.size()) {
      choose_borrowed(plan, port, interface, family);
    } else if (given[port].family() == family) {
      plan.links[port].first_borrowed = given[port];
    } else {
      throw Error(fmt::format("--borrow: {} is no {} address", given[port], family_name(family)));
    }
    if (borrows_own_address(plan, port, interface)) {
      throw Error(fmt::format("{} has an address among {}; choose others with --borrow",
                              interface.name, borrowed_text(plan, port)));
    }
  }
}

std::string borrowed_text(const active::Plan& plan, Port port) {
  const auto addresses = plan.borrowed(port);
  std::vector<std::string> runs;
  for (std::size_t first = 0, last = 0; first < addresses.size(); first = ++last) {
    while (last + 1 < addresses.size() &&
           addresses[last + 1] == active::address_after(addresses[last], 1)) {
      ++last;
    }
    runs.push_back(first == last ? addresses[first].to_string()
                                 : fmt::format("{} to {}", addresses[first], addresses[last]));
  }
  return fmt::to_string(fmt::join(runs, " and "));
}

}  // namespace msnip::cli
