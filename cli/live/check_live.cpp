#include "cli/live/check_live.hpp"

#include <set>

#include "cli/error.hpp"
#include "cli/live/session.hpp"
#include "cli/output/output.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

/// Prints a finding's first breach. The report at the end has the counts.
class BreachPrinter final : public Listener {
 public:
  BreachPrinter(live::Runner& runner, Reports& reports) : runner_(runner), reports_(reports) {}

  void breach(const Finding& finding) override {
    if (Timeline* timeline = reports_.timeline()) timeline->breach(finding);
    if (!printed_.emplace(finding.rule, finding.subject).second) return;
    const auto when = clock_text(finding.time);
    if (reports_.leaves_room_for_text()) {
      const CaptureSummary capture{.links = runner_.link_names()};
      write_file("-", when + " " + text_finding(finding, capture, wants_colour("-")) + "\n");
    } else {
      tell(fmt::format("{} {} {}: {}", when, name(finding.severity), finding.rule->id,
                       finding.subject));
    }
  }

  void excused(const Excuse& excuse) override {
    if (Timeline* timeline = reports_.timeline()) timeline->excused(excuse);
  }

  void activity(const Activity& activity) override {
    if (Timeline* timeline = reports_.timeline()) timeline->activity(activity);
  }

 private:
  live::Runner& runner_;
  Reports& reports_;
  std::set<std::pair<const Rule*, Address>> printed_;
};

}  // namespace

std::vector<Option> live_check_options() {
  std::vector<Option> options{
      interface_option("Judge what this interface carries, instead of files; it can be repeated"),
      {.name = "filter", .value = "BPF", .help = "Judge only the frames that this filter lets by"},
      duration_option(),
      write_option()};
  for (Option& option : options) {
    option.required = false;
    option.heading = "Live";
  }
  return options;
}

bool wants_live_check(const Arguments& arguments) {
  if (arguments.has("interface")) {
    if (!arguments.operands.empty()) throw Error("give either files or --interface, not both");
    return true;
  }
  for (const Option& option : live_check_options()) {
    if (arguments.has(option.name)) throw Error("--" + option.name + " needs --interface");
  }
  if (arguments.operands.empty()) {
    throw Error("no FILE was given, and no --interface; for example: msnip check capture.pcap");
  }
  return false;
}

RunReport check_live(const Arguments& arguments, const Profile& profile, Reports& reports) {
  const auto names = interface_names(arguments);
  const Value* filter = arguments.find("filter");
  live::Runner runner(names, filter != nullptr ? filter->string() : "");
  const Recording recording(runner, arguments);
  BreachPrinter printer(runner, reports);
  Checker checker(profile.settings, &printer);

  // The clock goes on from the latest stamp, so a backlog of frames is never taken for silence.
  Duration stamp_lead{};
  runner.on_packet = [&](const Packet& packet, bool /*sent*/) {
    stamp_lead = packet.time - runner.now();
    if (Timeline* timeline = reports.timeline()) timeline->packet(packet, profile.settings);
    checker.observe(packet);
  };
  try {
    run_live(runner, arguments, fmt::format("listening on {}", fmt::join(names, ", ")), [&] {
      checker.advance(runner.now() + stamp_lead - live::Interface::batch_time);
      return !checker.stopped();
    });
  } catch (const std::runtime_error& error) {
    checker.give_up(error.what());
  }

  RunReport report{.capture = runner.summary(), .strict = profile.settings.strict};
  if (const Value* path = arguments.find("write")) report.capture.files = {{path->string()}};
  if (report.capture.dropped > 0) checker.dropped(report.capture.dropped);
  report.result = checker.finish();
  return report;
}

}  // namespace msnip::cli
