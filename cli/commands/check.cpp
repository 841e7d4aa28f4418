#include "cli/check_files.hpp"
#include "cli/heap.hpp"
#include "cli/interrupt.hpp"
#include "cli/live/check_live.hpp"
#include "cli/report/reports.hpp"

namespace msnip::cli {
namespace {

ExitCode run_check(const Arguments& arguments) {
  const auto profile = read_settings(arguments);
  Reports reports(arguments, input_files(arguments));
  if (wants_live_check(arguments)) return reports.write(check_live(arguments, profile, reports));
  catch_interrupts();
  prefer_huge_pages();
  auto& report =
      make_lasting<RunReport>(check_files(arguments.operands, profile, reports.timeline()));
  return reports.write(std::move(report));
}

}  // namespace

Command check_command() {
  Operands files = capture_operands();
  files.required = false;
  return {
      .summary = "Judge the MSNIP and DWR traffic in captures against the drafts",
      .description =
          "The exit code is 0 if no error was found, 1 if one was, 2 if the check could not run or "
          "stopped early, and 3 if there was nothing to judge. An option that takes a list can be "
          "repeated, or given several values with commas between them.",
      .examples = {"msnip check capture.pcap",
                   "msnip check --strict --ignore 'mrd.*' -o report.html -o junit.xml capture.pcap",
                   "msnip check --interface eth1 --duration 5m"},
      .operands = files,
      .options = report_options() + capture_options() + live_check_options() + judging_options() +
                 codec_options(),
      .run = run_check};
}

}  // namespace msnip::cli
