// The whole checker. Input: settings, then the steps of a session.

#include <algorithm>

#include "fuzz/samples.hpp"
#include "fuzz/session.hpp"
#include "msnip/conformance/rule.hpp"

namespace msnip::fuzz {
namespace {

Duration draw_period(Tape& tape) { return std::max(tape.interval(), Duration(1)); }

unsigned draw_robustness(Tape& tape) { return std::max<unsigned>(tape.u8(), 1); }

/// Flags say which settings follow, so two zero bytes give the defaults.
Settings draw_settings(Tape& tape) {
  const unsigned flags = tape.u16();
  Settings settings{.all_links = bit(flags, 0), .strict = bit(flags, 1)};
  if (bit(flags, 2)) settings.revisions = tape.revisions();
  if (bit(flags, 3)) settings.robustness = draw_robustness(tape);
  if (bit(flags, 4)) settings.his_interval = settings.map_interval = draw_period(tape);
  if (bit(flags, 5)) settings.startup_interval = draw_period(tape);
  if (bit(flags, 6)) settings.report_interval = draw_period(tape);
  if (bit(flags, 7)) settings.dwr_robustness = draw_robustness(tape);
  if (bit(flags, 8)) settings.dwr_query_interval = draw_period(tape);
  if (bit(flags, 9)) settings.dwr_round_trip = draw_period(tape);
  if (bit(flags, 10)) {
    settings.tolerance = {tape.interval(), tape.u8() / 2.55, tape.interval(), tape.interval()};
  }
  if (bit(flags, 11)) settings.reorder_window = tape.interval();
  if (bit(flags, 12)) {
    settings.managed_range = GroupRange::ssm(tape.flag() ? Family::ipv6 : Family::ipv4);
  }
  if (bit(flags, 13)) settings.proxies = {tape.node(Family::ipv4), tape.node(Family::ipv6)};
  if (bit(flags, 14)) settings.ignore.emplace_back(tape.pick(all_rules())->id);
  if (bit(flags, 15)) settings.limits = {tape.u8(), tape.u8(), tape.u8()};
  return settings;
}

void run_checker(Bytes input) {
  Tape tape(input);
  Settings settings = draw_settings(tape);
  settings.protocols = {Protocol::msnip, Protocol::dwr, Protocol::igmp, Protocol::mld};
  check_session(settings, tape.rest());
}

Seeds checker_seeds() {
  Seeds seeds;
  for (const auto& capture : sample_captures()) {
    Recorder seed;
    seed.u16(0);
    std::optional<Time> last;
    each_packet(capture, [&](const Packet& packet) {
      seed.u8(static_cast<unsigned>(Step::raw)).interval(packet.time - last.value_or(packet.time));
      seed.envelope(packet).chunk(packet.payload).u8(packet.link);
      last = packet.time;
    });
    seeds.insert(seed.bytes);
  }
  return seeds;
}

}  // namespace

const Harness checker_harness{"checker", run_checker, checker_seeds};

}  // namespace msnip::fuzz
