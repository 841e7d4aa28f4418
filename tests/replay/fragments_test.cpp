#include <numeric>

#include "replay/limits.hpp"
#include "src/wire/text.hpp"
#include "tests/replay/decoding.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

Outgoing long_message(Family family, std::uint8_t first_byte = 200) {
  const bool v4 = family == Family::ipv4;
  Outgoing message{{ip(v4 ? "192.0.2.1" : "fe80::1"), ip(v4 ? "192.0.2.9" : "fe80::9"),
                    v4 ? ip_protocol::igmp : ip_protocol::icmpv6, 1, true},
                   FrameBytes(4000)};
  std::iota(message.payload.begin(), message.payload.end(), first_byte);
  return message;
}

void feed_in_order(Decoding& run, const Outgoing& message, const std::vector<std::size_t>& order) {
  const auto frames = build_frames(message);
  REQUIRE(frames.size() == 3);
  for (const std::size_t index : order) run.feed(frames[index]);
}

}  // namespace

TEST_CASE("built frames decode to the datagram, whole or in fragments") {
  Outgoing message = long_message(GENERATE(Family::ipv4, Family::ipv6));
  message.router_alert = GENERATE(false, true);
  message.authenticated = GENERATE(false, true);
  message.payload.resize(GENERATE(std::size_t{6}, std::size_t{4000}));
  Decoding run;
  for (const FrameBytes& frame : build_frames(message, {.sender = 7, .vlan = 12, .mtu = 1280})) {
    CHECK(frame.size() <= 1280 + 18);
    run.feed(frame);
  }
  REQUIRE(run.seen.size() == 1);
  CHECK(static_cast<Envelope>(run.seen[0]) == message);
  CHECK(run.seen[0].digits == hex(message.payload));
  CHECK(run.seen[0].station == 7);
  CHECK(run.links().at(0) == "eth0, VLAN 12");
}

TEST_CASE("a built frame has exactly these bytes") {
  const Outgoing message{{ip("192.0.2.1"), ip("232.129.2.3"), 2, 1, true, true}, unhex(his)};
  CHECK(build_frames(message).at(0) ==
        unhex("01005e010203 0200c0000201 0800 4600 0036 0001 0000 0133 780a c0000201 e8810203 "
              "94040000 0204 0000 00000100 00000001" +
              repeated("00", 12) + his));
  CHECK(mac_for(ip("ff02::1:ff00:9")) == 0x3333ff000009);
}

TEST_CASE("what IP cannot carry is refused") {
  Outgoing message = long_message(Family::ipv6);
  CHECK_THROWS_WITH(build_frames(message, {.mtu = 60}), contains("MTU of 60"));
  CHECK_THROWS_WITH(build_frames(message, {.vlan = 4095}), contains("VLAN"));
  message.payload.resize(70'000);
  CHECK_THROWS_WITH(build_frames(message), contains("too long"));
  message.source = ip("192.0.2.1");
  CHECK_THROWS_WITH(build_frames(message), contains("families"));
}

TEST_CASE("fragments join in any order, and their copies do no harm") {
  const Outgoing message = long_message(GENERATE(Family::ipv4, Family::ipv6));
  using Order = std::vector<std::size_t>;
  using Frames = std::vector<FrameNumber>;
  const auto [order, expected] = GENERATE(table<Order, Frames>({
      {{2, 0, 1}, {3}},
      {{0, 0, 1, 1, 2, 2}, {5}},
      {{0, 1, 2, 0, 1, 2}, {3, 6}},
  }));
  Decoding run;
  feed_in_order(run, message, order);
  run.decoder.finish();
  Frames completing;
  for (const auto& seen : run.seen) {
    CHECK(seen.digits == hex(message.payload));
    completing.push_back(seen.frame);
  }
  CHECK(completing == expected);
  CHECK(run.decoder.dropped() == 0);
}

TEST_CASE("a leftover fragment is not mixed into the next datagram of its identification") {
  const bool first_completed = GENERATE(false, true);
  Decoding run;
  feed_in_order(run, long_message(Family::ipv4), {0, first_completed ? 1U : 0U, 2, 2});
  const Outgoing next = long_message(Family::ipv4, 201);
  feed_in_order(run, next, {0, 1, 2});
  run.decoder.finish();
  CHECK(run.seen.size() == (first_completed ? 2 : 1));
  CHECK(run.seen.back().digits == hex(next.payload));
  CHECK(run.decoder.dropped() == (first_completed ? 0 : 1));
}

TEST_CASE("fragments that overlap and agree are joined") {
  Decoding run;
  run.feed(ipv4(2, "0001020304050607 08090a0b0c0d0e0f", "", "2000"), 101);
  run.feed(ipv4(2, "08090a0b0c0d0e0f 10", "", "0001"), 101);
  CHECK(run.seen.at(0).digits == "000102030405060708090a0b0c0d0e0f10");
}

TEST_CASE("fragments that the snap length cut give the start of the datagram") {
  Decoding run;
  for (const FrameBytes& frame : build_frames(long_message(Family::ipv4))) run.feed(frame, 1, 138);
  CHECK(size_of(run.seen.at(0).digits) == 100);
  CHECK(run.seen.at(0).missing == 3900);
}

TEST_CASE("a tunnel's own fragments are joined before it is opened") {
  const Outgoing outer{{ip("10.0.0.1"), ip("10.0.0.2"), 47}, unhex("0000 88be" + his_frame())};
  Decoding run;
  for (const FrameBytes& frame : build_frames(outer, {.mtu = 44})) run.feed(frame);
  CHECK(unhex(run.seen.at(0).digits) == unhex(his));
}

TEST_CASE("fragments too far apart count as lost") {
  Decoding run;
  feed_in_order(run, long_message(Family::ipv4), {0, 1});
  run.now += 31s;
  feed_in_order(run, long_message(Family::ipv4), {2});
  CHECK(run.seen.empty());
  CHECK(run.decoder.warnings().at(0) == "1 fragmented datagram never completed");
}

TEST_CASE("only signalling reaches the limit on pending fragments") {
  Decoding run;
  const auto flood = [&run](unsigned protocol) {
    FrameBytes frame = unhex(ipv4(protocol, udp(9, ""), "", "2000"));
    for (std::size_t id = 0; id <= capture_limits::pending_datagrams; ++id) {
      frame[4] = static_cast<std::uint8_t>(id >> 8U);
      frame[5] = static_cast<std::uint8_t>(id);
      run.feed(frame, 101);
    }
  };
  flood(ip_protocol::udp);
  CHECK(run.decoder.dropped() == 0);
  CHECK_THROWS_WITH(flood(ip_protocol::igmp), contains("await their fragments"));
}

}  // namespace msnip::samples
