// What of the live tools needs no interface.

#include "msnip/wire/codec.hpp"
#include "replay/live/neighbors.hpp"
#include "replay/live/playback.hpp"
#include "replay/live/resolution.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::live {
namespace {

Outgoing message_from(std::string_view source, const Body& body) {
  return encode({body}, envelope(body, ip(source)));
}

/// Each datagram, with the time at which it is sent.
std::vector<std::pair<Duration, Outgoing>> play_all(Playback& playback) {
  std::vector<std::pair<Duration, Outgoing>> sent;
  Context context;
  playback.start(context);
  while (const auto next = playback.next_deadline()) {
    context.now = *next;
    playback.advance(context);
    for (const Output& output : std::exchange(context.output, {})) {
      sent.emplace_back(context.now.time_since_epoch(), output.datagram);
    }
  }
  return sent;
}

TEST_CASE("A flood of senders pushes the oldest out of the neighbor table") {
  Neighbors neighbors;
  for (std::uint32_t i = 0; i <= Neighbors::limit; ++i) neighbors.learn(Address::v4(i), i);
  CHECK_FALSE(neighbors.find(Address::v4(0)));
  CHECK(neighbors.find(Address::v4(1)) == Mac{1});
  CHECK(neighbors.find(Address::v4(Neighbors::limit)) == Neighbors::limit);
}

TEST_CASE("An ARP frame that is cut short is not read") {
  const FrameBytes probe = probe_frame(ip("192.0.2.7"), 0x0200'0000'0001);
  REQUIRE(read_arp(probe));
  CHECK(read_arp(probe)->target == ip("192.0.2.7"));
  CHECK_FALSE(read_arp(Bytes(probe).first(41)));
}

TEST_CASE("Playback keeps one node's whole messages, and scales their spacing") {
  Playback playback({.senders = {ip("192.0.2.1")}, .speed = 10});
  const Outgoing ours = message_from("192.0.2.1", His{.holdtime = 121});
  const Outgoing other = message_from("192.0.2.2", His{.holdtime = 121});
  playback.packet({other.view(), Time(100s)});
  playback.packet({ours.view(), Time(110s)});
  playback.packet({{{ours}, Bytes(ours.payload).first(4), 2}, Time(120s)});
  playback.packet({ours.view(), Time(170s)});

  const auto sent = play_all(playback);
  REQUIRE(sent.size() == 2);
  CHECK(sent[0].first == 0s);
  CHECK(sent[1].first == 6s);
  CHECK(sent[1].second.payload == ours.payload);
  CHECK(playback.cut() == 1);
}

TEST_CASE("A replayed ND Advertisement makes no default router, and names no prefix") {
  const std::vector<std::uint8_t> block(30, 1);
  const std::vector<NdOption> options{{.type = 3, .data = block}, {.operation = true}};
  const std::vector<NdOption> kept{{.operation = true}};
  const Outgoing saved =
      message_from("fe80::1", NdAdvertisement{.lifetime = 1800, .options = options});
  Playback playback({});
  playback.packet({saved.view()});
  playback.packet({{{saved}, Bytes(saved.payload).first(9)}});

  const auto sent = play_all(playback);
  REQUIRE(sent.size() == 2);
  CHECK(sent[0].second.payload ==
        message_from("fe80::1", NdAdvertisement{.options = kept}).payload);
  CHECK(decode(sent[1].second.view())->as<NdAdvertisement>()->lifetime == 0);
}

}  // namespace
}  // namespace msnip::live
