// The readers of what users write. Input: the file. Whatever a reader accepts is then put to use.

#include <fmt/format.h>

#include <stdexcept>

#include "cli/error.hpp"
#include "cli/input/json.hpp"
#include "cli/messages/json_lines.hpp"
#include "cli/scenario/scenario_file.hpp"
#include "cli/setting_table.hpp"
#include "fuzz/samples.hpp"
#include "fuzz/session.hpp"
#include "replay/sim/run.hpp"

namespace msnip::fuzz {
namespace {

/// What `read` makes of the input, or nothing if it refuses it in the proper way.
template <class Read>
auto accepted(Bytes input, Read read) -> std::optional<std::invoke_result_t<Read, cli::TextFile>> {
  try {
    return read(cli::TextFile("input", as_text(input)));
  } catch (const cli::Error& error) {
    expect(std::string_view(error.what()).starts_with("input:"), "an error names its file");
    return std::nullopt;
  }
}

void run_profile(Bytes input) {
  // Any bytes are a session, so a comment is where the fuzzer can put one.
  if (const auto profile = accepted(input, cli::read_profile)) {
    check_session(profile->settings, input);
  }
}

Seeds profile_seeds() {
  Seeds seeds;
  for (const cli::Setting& setting : cli::setting_table()) {
    for (const auto* value : {"0x40", "true", "'2m'", "['magma-06', 'dwr-00']", "'mrd.*'",
                              "['232/8', 'ff3e::/32']", "'192.0.2.2'"}) {
      Buffer seed = as_bytes(fmt::format("version = 1\n{} = {}\n", setting.option.name, value));
      if (accepted(seed, cli::read_profile)) seeds.insert(std::move(seed));
    }
  }
  return seeds;
}

void run_scenario(Bytes input) {
  constexpr FrameNumber enough_packets = 100;
  auto scenario =
      accepted(input, [](cli::TextFile file) { return cli::read_scenario(std::move(file)); });
  if (!scenario) return;
  // Only what is captured can be counted, and so end a long run early.
  scenario->capture_start = {};
  for (sim::Link& link : scenario->links) link.captured = true;
  Time last = scenario->epoch;
  try {
    sim::run(*scenario, [&](const sim::Captured& packet) {
      expect(packet.time >= last, "a simulated capture is in order");
      last = packet.time;
      if (packet.frame == enough_packets) throw std::length_error("the fuzzer's own limit");
    });
  } catch (const std::length_error& limit) {
    expect(*limit.what() != 0, "a limit is named");
  }
}

Seeds scenario_seeds() {
  Seeds seeds;
  for (const auto& path : files_in("pcaps", ".toml")) seeds.insert(read_file(path));
  return seeds;
}

std::vector<cli::Crafted> craft_lines(cli::TextFile file) {
  std::vector<cli::Crafted> lines;
  while (const auto line = file.line()) {
    lines.push_back(cli::craft(cli::parse_json(*line, file.place())));
  }
  return lines;
}

/// Nothing if the datagram is no message. Lines for the same message are equal.
std::optional<std::string> line_for(const Datagram& datagram) {
  const auto message = decode(datagram);
  if (!message) return std::nullopt;
  return cli::json_line({datagram}, *message, {}, "");
}

void run_json(Bytes input) {
  const auto lines = accepted(input, craft_lines);
  if (!lines) return;
  for (const cli::Crafted& crafted : *lines) {
    const auto line = line_for({crafted.datagram, crafted.datagram.payload, crafted.missing});
    if (!line) continue;
    const cli::Crafted again = cli::craft(cli::parse_json(*line, "printed"));
    expect(again.datagram.payload == crafted.datagram.payload && again.missing == crafted.missing,
           "a printed line encodes to the same payload");
    expect(static_cast<const Envelope&>(again.datagram) == crafted.datagram,
           "a printed line encodes to the same IP headers");
  }
}

Seeds json_seeds() {
  Seeds seeds;
  for (const auto& capture : sample_captures()) {
    each_packet(capture, [&](const Packet& packet) {
      if (const auto line = line_for(packet)) seeds.insert(as_bytes(*line));
    });
  }
  for (const auto& path : files_in("tests", ".jsonl")) seeds.insert(read_file(path));
  return seeds;
}

}  // namespace

const Harness profile_harness{"profile", run_profile, profile_seeds};
const Harness scenario_harness{"scenario", run_scenario, scenario_seeds};
const Harness json_harness{"json", run_json, json_seeds};

}  // namespace msnip::fuzz
