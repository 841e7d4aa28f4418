#include <fmt/chrono.h>
#include <unistd.h>

#include "cli/error.hpp"
#include "cli/interrupt.hpp"
#include "cli/live/session.hpp"
#include "cli/live/test_plan.hpp"
#include "cli/output/output.hpp"
#include "cli/report/reports.hpp"
#include "conformance/active/referee.hpp"
#include "conformance/active/tester.hpp"

namespace msnip::cli {
namespace {

ExitCode list_cases(const active::Plan& plan) {
  std::string text;
  for (const active::Case& test : plan.selected()) {
    text += fmt::format("{}\n  section   {}\n  stimulus  {}\n  expected  {}\n", test.id,
                        test.reference(plan.revision), test.stimulus, test.expected);
    if (test.applies_to != revisions::msnip)
      text += fmt::format("  only for  {}\n", test.applies_to);
    if (test.ipv4_only) text += "  only for  IPv4\n";
  }
  write_file("-", text);
  return ExitCode::ok;
}

TestCase reported_case(const active::CaseResult& result, Revision revision) {
  return {.id = std::string(result.test.id),
          .section = result.test.reference(revision),
          .stimulus = std::string(result.test.stimulus),
          .expected = std::string(result.test.expected),
          .observed = result.observed,
          .outcome = result.outcome};
}

std::string test_capture_path(const Arguments& arguments) {
  if (const Value* path = arguments.find("write")) return path->string();
  return fmt::format("msnip-test-{}-{:%Y%m%d-%H%M%S}.pcap", arguments.operands.front(),
                     fmt::localtime(std::time(nullptr)));
}

ExitCode run_test(const Arguments& arguments) {
  active::Plan plan = read_plan(arguments);
  if (arguments.has("list")) return list_cases(plan);
  if (!arguments.has("interface")) throw Error("--interface IF is required");
  Reports reports(arguments, input_files(arguments));
  live::Runner runner(one_interface_name(arguments));
  place_plan(plan, arguments, runner.info(0));
  active::Tester tester(plan);
  const live::Runner::Plug plug{0, plan.borrowed()};
  borrow_or_fail(runner, plug, "--borrow");
  runner.add(tester, {plug});

  const std::string path = test_capture_path(arguments);
  const Recording recording(runner, path, arguments);
  active::Referee referee(plan, reports.timeline());
  runner.on_packet = [&](const Packet& packet, bool /*sent*/) {
    if (Timeline* timeline = reports.timeline()) timeline->cover(packet.time);
    referee.observe(packet);
  };
  if (isatty(STDERR_FILENO) != 0) {
    tester.on_result = [](const active::CaseResult& result) {
      tell(fmt::format("{}: {}", result.test.id, name(result.outcome)));
    };
  }
  try {
    run_live(
        runner, arguments,
        fmt::format("testing a {} {} on {}, from {}; saving to {}", name(plan.revision),
                    arguments.operands.front(), runner.info(0).name, borrowed_text(plan), path),
        [&] { return !tester.finished(); });
    if (interrupted()) referee.checker().give_up("interrupted before the last case");
  } catch (const std::runtime_error& error) {
    referee.checker().give_up(error.what());
  }

  RunReport report{.capture = runner.summary(), .strict = plan.settings.strict};
  report.capture.files = {{path}};
  if (report.capture.dropped > 0) referee.checker().dropped(report.capture.dropped);
  report.result = referee.finish();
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
      {.name = "group",
       .value = "GROUP",
       .help = "The groups that a host sends to; for a router, the first group to join",
       .letter = 'g'},
      {.name = "device",
       .value = "ADDRESS",
       .help = "The device (default: the first that answers)"},
      {.name = "borrow",
       .value = "ADDRESS",
       .help = "The first of the addresses to speak from (default: from the interface's subnet)"},
      family_option("The one to test (default: that of the addresses given, or else IPv4)"),
      write_option()};
  options.front().required = false;
  options.back().help += " (default msnip-test-ROLE-DATE-TIME.pcap)";
  return {
      .summary = "Run the active conformance suite against a router or a host",
      .description =
          "It plays the other side and the receivers, from borrowed addresses, and the rules of "
          "check judge the device's traffic too. The exit code is 0 if a case passed and nothing "
          "failed, 1 on a failure, 2 if the test could not run or stopped early, and 3 if no "
          "case came to a verdict.",
      .examples = {"msnip test router --interface eth1",
                   "msnip test host -i eth1 --group 232.1.1.1 -o junit.xml",
                   "msnip test router --list"},
      .operands = {.name = "ROLE", .help = "What the device is: router or host"},
      .options = options + report_options() + judging_options() + speaking_options(),
      .run = run_test};
}

}  // namespace msnip::cli
