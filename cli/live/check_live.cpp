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

live::Runner open_to_listen(const Arguments& arguments) {
  const Value* filter = arguments.find("filter");
  return {interface_names(arguments), filter != nullptr ? filter->string() : ""};
}

/// A link that fails ends it, and is named as the summary's limit.
CaptureSummary listen_on(live::Runner& runner, const Arguments& arguments,
                         const std::function<bool()>& go_on) {
  const Recording recording(runner, arguments);
  std::vector<std::string> names(runner.interfaces());
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = runner.info(i).name;
  std::optional<std::string> failure;
  try {
    run_live(runner, arguments, fmt::format("listening on {}", fmt::join(names, ", ")), go_on);
  } catch (const std::runtime_error& error) {
    failure = error.what();
  }
  CaptureSummary summary = runner.summary();
  summary.limit = failure;
  if (const Value* path = arguments.find("write")) summary.files = {{path->string()}};
  return summary;
}

}  // namespace

std::vector<Option> live_check_options() {
  std::vector<Option> options{
      interface_option("Read what this interface carries, instead of files; it can be repeated"),
      {.name = "filter", .value = "BPF", .help = "Read only the frames that this filter lets by"},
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
    throw Error("no FILE was given, and no --interface; --help has examples");
  }
  return false;
}

CaptureSummary listen(const Arguments& arguments, CaptureSink& sink) {
  live::Runner runner = open_to_listen(arguments);
  runner.on_packet = [&](const Packet& packet, bool /*sent*/) { sink.packet(packet); };
  return listen_on(runner, arguments, [&] { return sink.progress(0); });
}

RunReport check_live(const Arguments& arguments, const Profile& profile, Reports& reports) {
  live::Runner runner = open_to_listen(arguments);
  runner.join_links(profile.capture);
  BreachPrinter printer(runner, reports);
  Checker checker(profile.settings, &printer);

  // The clock goes on from the latest stamp, so a backlog of frames is never taken for silence.
  Duration stamp_lead{};
  runner.on_packet = [&](const Packet& packet, bool /*sent*/) {
    stamp_lead = packet.time - runner.now();
    if (Timeline* timeline = reports.timeline()) timeline->packet(packet, profile.settings);
    checker.observe(packet);
  };
  const auto go_on = [&] {
    checker.advance(runner.now() + stamp_lead - live::Interface::batch_time);
    return !checker.stopped();
  };
  RunReport report{.capture = listen_on(runner, arguments, go_on),
                   .strict = profile.settings.strict};
  if (report.capture.limit) checker.give_up(*report.capture.limit);
  if (report.capture.unjudged) checker.give_up(*report.capture.unjudged);
  if (report.capture.dropped > 0) checker.dropped(report.capture.dropped);
  report.result = checker.finish();
  return report;
}

}  // namespace msnip::cli
