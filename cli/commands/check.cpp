#include "cli/check_files.hpp"
#include "cli/error.hpp"
#include "cli/heap.hpp"
#include "cli/interrupt.hpp"
#include "cli/live/check_live.hpp"
#include "cli/next_command.hpp"
#include "cli/report/reports.hpp"

namespace msnip::cli {
namespace {

std::vector<Option> check_options() {
  return report_options() + capture_options() + live_check_options() + judging_options() +
         codec_options();
}

RunReport judge_input(const Arguments& arguments, const Profile& profile, Reports& reports) {
  if (wants_live_check(arguments)) {
    if (arguments.has("ring")) throw Error("--ring is for files");
    return check_live(arguments, profile, reports);
  }
  catch_interrupts();
  prefer_huge_pages();
  return check_files(arguments.operands, profile, reports.timeline());
}

ExitCode run_check(const Arguments& arguments) {
  const auto profile = read_settings(arguments);
  Reports reports(arguments, profile);
  auto& report = make_lasting<RunReport>(judge_input(arguments, profile, reports));
  report.next_command = next_command(arguments, check_options(), profile.settings, report.result);
  return reports.write(std::move(report));
}

}  // namespace

Command check_command() {
  Operands files = capture_operands();
  files.required = false;
  return {
      .summary = "Judge the MSNIP and DWR traffic in captures, and on request IGMP and MLD",
      .description =
          "The exit code is 0 if no error was found, 1 if one was, 2 if the check could not run or "
          "left part of its input unjudged, and 3 if there was nothing to judge. An option that "
          "takes a list can be repeated, or given several values with commas between them.",
      .examples = {"msnip check capture.pcap",
                   "msnip check --strict --ignore 'mrd.*' -o report.html -o junit.xml capture.pcap",
                   "msnip check --protocol igmp,mld -v capture.pcap",
                   "msnip check --interface eth1 --duration 5m"},
      .operands = files,
      .options = check_options(),
      .run = run_check};
}

}  // namespace msnip::cli
