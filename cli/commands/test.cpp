#include <fmt/chrono.h>
#include <unistd.h>

#include <array>
#include <set>

#include "cli/interrupt.hpp"
#include "cli/live/session.hpp"
#include "cli/live/test_plan.hpp"
#include "cli/output/json_writer.hpp"
#include "cli/output/output.hpp"
#include "cli/report/reports.hpp"
#include "conformance/active/referee.hpp"
#include "conformance/active/tester.hpp"

namespace msnip::cli {
namespace {

/// What `--list` says of a case, besides its ID.
std::vector<std::pair<std::string_view, std::string>> case_facts(const active::Case& test,
                                                                 Revision revision) {
  constexpr std::array kinds{"", "alone", "last and alone, as it stresses the device",
                             "last and alone, as it leaves the device changed"};
  std::vector<std::string> only;
  if (test.applies_to != revisions::msnip) only.push_back(test.applies_to.to_string());
  if (test.family) only.emplace_back(family_name(*test.family));
  if (test.slow) only.emplace_back("--slow");
  std::vector<std::pair<std::string_view, std::string>> facts{
      {"section", test.reference(revision)},
      {"stimulus", std::string(test.stimulus)},
      {"expected", std::string(test.expected)},
      {"only for", fmt::to_string(fmt::join(only, ", "))},
      {"runs", kinds.at(static_cast<std::size_t>(test.kind))}};
  std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  return facts;
}

std::string case_list_text(const active::Plan& plan) {
  std::string text;
  for (const active::Case& test : plan.selected()) {
    text += fmt::format("{}\n", test.id);
    for (const auto& [label, fact] : case_facts(test, plan.revision)) {
      text += fmt::format("  {:10}{}\n", label, fact);
    }
  }
  return text;
}

std::string case_list_json(const active::Plan& plan) {
  JsonWriter json;
  json.object([&] {
    json.member("schema", 1U);
    json.key("cases").objects(plan.selected(), [&](const active::Case& test) {
      json.member("case", test.id);
      for (const auto& [label, fact] : case_facts(test, plan.revision)) {
        json.member(label.substr(0, label.find(' ')), fact);
      }
    });
  });
  return json.finish();
}

ExitCode list_cases(const active::Plan& plan, const Arguments& arguments) {
  const std::set<std::string> useful{"list", "case", "skip", "slow", "draft", "profile", "format"};
  for (const auto& [name, value] : arguments.options) {
    if (!useful.contains(name)) tell_no_effect(arguments, name, "with --list");
  }
  const Value* format = arguments.find("format");
  const bool as_json =
      format != nullptr && format->choice(std::vector<std::string>{"text", "json"}) == 1;
  write_file("-", as_json ? case_list_json(plan) : case_list_text(plan));
  return ExitCode::ok;
}

TestCase reported_case(const active::CaseResult& result, Revision revision) {
  return {.id = std::string(result.test.id),
          .section = result.test.reference(revision),
          .stimulus = std::string(result.test.stimulus),
          .expected = std::string(result.test.expected),
          .observed = result.observed,
          .outcome = result.outcome,
          .concluded = result.concluded};
}

std::string test_capture_path(const Arguments& arguments, const live::Runner& runner) {
  if (const Value* path = arguments.find("write")) return path->string();
  return fmt::format("msnip-test-{}-{:%Y%m%d-%H%M%S}.{}", arguments.operands.front(),
                     local_time(runner.now()), runner.interfaces() > 1 ? "pcapng" : "pcap");
}

std::string device_text(const active::Plan& plan) {
  const bool has_drafts = std::ranges::count(plan.suite->protocols, Protocol::msnip) > 0;
  return fmt::format("{} {} {}", has_drafts ? "a" : "an",
                     has_drafts ? name(plan.revision) : family_name(plan.family()),
                     plan.suite->name);
}

ExitCode run_test(const Arguments& arguments) {
  active::Plan plan = read_plan(arguments);
  if (arguments.has("list")) return list_cases(plan, arguments);
  const auto interfaces = tested_interfaces(arguments);
  Reports reports(arguments, {.settings = plan.settings});
  live::Runner runner(interfaces);
  place_plan(plan, arguments, runner);
  active::Tester tester(plan);
  tell_idle_flags(arguments, plan.settings, {plan.family()});
  std::vector<live::Runner::Plug> plugs;
  std::vector<std::string> places;
  for (Port port = 0; port < interfaces.size(); ++port) {
    plugs.push_back({port, plan.borrowed(port)});
    borrow_or_fail(runner, plugs.back(), "--borrow");
    places.push_back(fmt::format("{}, from {}", interfaces[port], borrowed_text(plan, port)));
  }
  runner.add(tester, plugs);

  const std::string path = test_capture_path(arguments, runner);
  const Recording recording(runner, path, arguments);
  active::Referee referee(plan, reports.timeline());
  runner.on_packet = [&](const Packet& packet, bool /*sent*/) {
    if (Timeline* timeline = reports.timeline()) timeline->packet(packet, plan.settings);
    referee.observe(packet);
  };
  if (isatty(STDERR_FILENO) != 0) {
    tester.on_result = [](const active::CaseResult& result) {
      tell(fmt::format("{}: {}", result.test.id, name(result.outcome)));
    };
  }
  try {
    run_live(runner, arguments,
             fmt::format("testing {} on {}; saving to {}", device_text(plan),
                         fmt::join(places, "; on "), path),
             [&] { return !tester.finished(); });
    if (interrupted()) referee.checker().give_up("interrupted before the last case");
  } catch (const std::runtime_error& error) {
    referee.checker().give_up(error.what());
  }

  RunReport report{.capture = runner.summary(), .strict = plan.settings.strict};
  report.capture.files = {{path}};
  if (report.capture.dropped > 0) referee.checker().dropped(report.capture.dropped);
  report.result = referee.finish(tester.account());
  for (const auto& result : tester.results()) {
    report.cases.push_back(reported_case(result, plan.revision));
  }
  return reports.write(std::move(report));
}

}  // namespace

Command test_command() {
  std::vector<Option> options{
      interface_option("The interface that faces the device; required but for --list"),
      {.name = "list", .help = "Describe the cases, and run none"},
      {.name = "case", .value = "PATTERN", .help = "Take only these cases, such as '*.table.*'"},
      {.name = "skip", .value = "PATTERN", .help = "Leave out these cases"},
      {.name = "slow", .help = "Take the cases that wait for long timers too"},
      {.name = "device",
       .value = "ADDRESS",
       .help = "The device (default: the first that answers)"},
      {.name = "borrow",
       .value = "ADDRESS",
       .help = "The first of the addresses to speak from, for each interface (default: from its "
               "subnet)"},
      family_option("The one to test (default: that of the addresses given, or else IPv4)"),
      write_option()};
  options.front().required = false;
  options.back().help += " (default msnip-test-ROLE-DATE-TIME.pcap)";
  options = options + suite_options() + report_options() + judging_options() + speaking_options();
  std::erase_if(options, [](const Option& each) { return each.name == "protocol"; });
  std::vector<std::string_view> roles;
  for (const auto& suite : active::suites()) roles.push_back(suite.name);
  return {
      .summary = "Run an active conformance suite against a device",
      .description =
          "It plays the other side and the receivers, from borrowed addresses, and the rules of "
          "check judge the device's traffic too. The exit code is 0 if a case passed and nothing "
          "failed, 1 on a failure, 2 if the test could not run or the device stopped answering, "
          "and 3 if the device was not reached or no case came to a verdict.",
      .examples = {"msnip test router --interface eth1",
                   "msnip test host -i eth1 --group 232.1.1.1 -o junit.xml",
                   "msnip test member -i eth1 --group 239.1.1.1",
                   "msnip test querier -i eth1 --family ipv6", "msnip test router --list"},
      .operands = {.name = "ROLE",
                   .help = fmt::format("What the device is: {}", fmt::join(roles, ", "))},
      .options = options,
      .run = run_test};
}

}  // namespace msnip::cli
