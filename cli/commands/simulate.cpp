#include "cli/command.hpp"
#include "cli/output/output.hpp"
#include "cli/scenario/scenario_file.hpp"
#include "replay/sim/run.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

ExitCode run_simulate(const Arguments& arguments) {
  const std::string path = arguments.find("output")->string();
  check_output(path, arguments.operands);

  std::optional<Revision> draft;
  if (const Value* given = arguments.find("draft")) draft = given->revision();
  sim::Scenario scenario = read_scenario(TextFile(arguments.operands.front()), draft);
  if (const Value* seed = arguments.find("seed")) scenario.seed = seed->integer<std::uint64_t>();

  const sim::Outcome outcome = sim::write_capture(scenario, path);
  tell(fmt::format(
      "wrote {} over {}{}", counted(outcome.packets, "packet"),
      seconds_text(scenario.duration - scenario.capture_start),
      outcome.missed == 0 ? "" : fmt::format("; the capture missed {}", outcome.missed)));
  return ExitCode::ok;
}

}  // namespace

Command simulate_command() {
  return {
      .summary = "Run a network in virtual time, and write its capture",
      .description =
          "The scenario names links, hosts, routers, proxies, queriers and receivers, their "
          "faults, and what happens when. The same scenario and seed always give the same bytes. "
          "The manual's page scenarios.md describes the file. Samples are in pcaps/scenarios, "
          "which is installed in share/doc/msnip.",
      .examples = {"msnip simulate scenario.toml -o network.pcap",
                   "msnip simulate scenario.toml --draft idmr-01 -o - | msnip check -"},
      .operands = {.name = "SCENARIO", .help = "A TOML file, or - for standard input"},
      .options = {{.name = "output",
                   .value = "FILE",
                   .help = "The pcap file to write, or - for standard output",
                   .letter = 'o',
                   .required = true},
                  {.name = "seed", .value = "N", .help = "Use this seed, not the scenario's"},
                  {.name = "draft",
                   .value = "REVISION",
                   .help = "Speak this revision, in the nodes that do not name their own"}},
      .run = run_simulate};
}

}  // namespace msnip::cli
