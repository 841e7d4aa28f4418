#include <limits>

#include "cli/live/session.hpp"
#include "cli/output/output.hpp"
#include "replay/live/playback.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

double replay_speed(const Arguments& arguments) {
  const Value* speed = arguments.find("speed");
  if (speed == nullptr) return 1;
  return speed->string() == "max" ? std::numeric_limits<double>::infinity()
                                  : speed->number(0.01, 1e6);
}

void tell_of_capture(const CaptureSummary& capture, const live::Playback& playback) {
  for (const std::string& warning : capture.warnings) tell(warning);
  if (capture.limit) tell("the rest of the capture is left out: " + *capture.limit);
  if (playback.cut() > 0) tell(counted(playback.cut(), "cut message") + " left out");
  if (capture.links.size() > 1) {
    tell(fmt::format("the capture's {} links are sent as one", capture.links.size()));
  }
}

ExitCode run_replay(const Arguments& arguments) {
  const Profile profile = read_settings(arguments);
  tell_no_effect(arguments, "draft", "on replay, which sends the messages as they are");
  const auto senders = given_addresses(arguments, "from");
  live::Playback playback({profile.settings.code_points, senders, replay_speed(arguments)});
  live::Runner runner(one_interface_name(arguments));
  tell_of_capture(read_captures(arguments.operands, playback, profile.capture), playback);
  if (playback.size() == 0) {
    tell(senders.empty()
             ? "the capture holds no signalling"
             : fmt::format("the capture holds no signalling from {}", fmt::join(senders, ", ")));
    return ExitCode::nothing_to_judge;
  }

  // A node that is on the link itself goes on answering for its address.
  runner.borrow({0, senders});
  runner.add(playback, {{0, senders}});
  run_live(
      runner, arguments,
      fmt::format("replaying {} on {}", counted(playback.size(), "message"), runner.info(0).name),
      [&] { return playback.sent() < playback.size(); });
  tell(fmt::format("sent {} of {}", playback.sent(), counted(playback.size(), "message")));
  return ExitCode::ok;
}

}  // namespace

Command replay_command() {
  const std::vector<Option> options{
      interface_option("The interface to send on"),
      {.name = "from",
       .value = "ADDRESS",
       .help = "Send only this node's messages, and answer for its address; it can be repeated"},
      {.name = "speed",
       .value = "FACTOR",
       .help = "How many times faster than in the capture, or max for no pauses (default 1)"}};
  return {
      .summary = "Send the signalling of a capture on an interface",
      .description =
          "It sends MSNIP, router discovery, DWR, IGMP, MLD and PIM with their faults, in new "
          "Ethernet frames, and no data. Of an ND Router Advertisement only the Operation option "
          "is sent. The exit code is 3 if there is nothing to send.",
      .examples = {"msnip replay capture.pcap --interface eth1",
                   "msnip replay capture.pcap -i eth1 --from 192.0.2.10 --speed 10"},
      .operands = capture_operands(),
      .options = options + codec_options(),
      .run = run_replay};
}

}  // namespace msnip::cli
