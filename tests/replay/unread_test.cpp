#include <array>
#include <random>
#include <span>

#include "tests/replay/decoding.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

Hex unicast_frame(unsigned protocol, const Hex& payload) {
  return macs + "0800" + ipv4(protocol, payload, "", "0000", "0a000001 0a000002");
}

Hex hidden_mld() { return ipv6(0, "3a00 05020000 0100 8f000000 00000000"); }

}  // namespace

TEST_CASE("signalling behind any unread header is named, and counts as unseen") {
  const Hex inner = GENERATE(his_datagram(), his_frame(), hidden_mld());
  const auto [link_type, frame, name] = GENERATE_COPY(table<std::uint16_t, Hex, std::string>({
      {1, macs + "88b5 010203" + inner, "1 frame of EtherType 0x88b5 not read"},
      {1, macs + "8100 000a 22f3 000100020003" + inner, "EtherType 0x22f3 (TRILL)"},
      {1, macs + "0001 0000" + inner, "unknown LLC header or switch tag"},
      {1, macs + "88e5 2000 00000001" + inner, "with other headers"},
      {147, "ff" + inner, "link type 147"},
      {1, unicast_frame(17, udp(2152, "30ff 0000 00000001" + inner)), "UDP port 2152 (GTP-U)"},
      {1, unicast_frame(17, udp(9999, repeated("00", 200) + inner)), "UDP port 9999 not"},
      {1, unicast_frame(115, "00000001" + inner), "IP protocol 115 (L2TP)"},
      {1, unicast_frame(47, "0000 8200" + inner), "EtherType 0x8200"},
  }));
  INFO(frame);
  Decoding run;
  run.feed(frame, link_type);
  CHECK(run.decoder.unjudged());
  CHECK(run.decoder.dropped() == 1);
  CHECK_THAT(run.decoder.warnings().at(0), contains(name) && contains("seems to be in 1 of them"));
}

TEST_CASE("ordinary unread traffic draws no word") {
  const Hex frame =
      GENERATE(macs + "88cc 0207 04020000000001 0000",                // LLDP
               macs + "0026 424203 0000000000" + repeated("02", 30),  // STP
               macs + "0806 0001 0800 0604 0002 020000000001 c0000201 020000000002 e0000002",
               macs + "88b5 0000" + ipv4(17, udp(5004, "80")),           // data in a tunnel
               macs + "88b5 0000" + ipv6(58, "8700 0000 00000000"),      // a Neighbor Solicitation
               unicast_frame(1, "0303 0000 00000000" + his_datagram()),  // an error that quotes one
               unicast_frame(17, udp(6343, "00000005" + his_frame())));  // sFlow's sample
  INFO(frame);
  Decoding run;
  run.feed(frame);
  CHECK_FALSE(run.decoder.unjudged());
  CHECK(run.decoder.warnings().empty());
}

TEST_CASE("payloads that are full of the bytes of headers are not taken for signalling") {
  constexpr auto likely =
      std::to_array<std::uint8_t>({0, 0, 0, 1, 2, 0x20, 0x3a, 0x45, 0x60, 0xe0});
  std::mt19937 random(14);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same run each time
  FrameBytes frame = unhex(unicast_frame(17, udp(5004, repeated("00", 300))));
  Decoding run;
  for (int i = 0; i < 2000; ++i) {
    for (auto& byte : std::span(frame).last(300)) byte = likely.at(random() % likely.size());
    run.feed(frame);
  }
  CHECK(run.seen.size() == 2000);
  CHECK_FALSE(run.decoder.unjudged());
}

TEST_CASE("one message is noticed in a tunnel full of video") {
  Decoding run;
  const FrameBytes video = unhex(macs + "88b5" + ipv4(17, udp(5004, repeated("47", 1316))));
  for (int i = 0; i < 1000; ++i) run.feed(video);
  run.feed(macs + "88b5" + his_datagram());
  CHECK(run.decoder.warnings().at(0) ==
        "1001 frames of EtherType 0x88b5 not read, and IGMP, MLD, MSNIP or DWR seems to be in 1 of "
        "them: first in frame 1001, behind 14 bytes");
}

TEST_CASE("only the first few unread headers are named") {
  Decoding run;
  for (unsigned type = 0x7000; type < 0x7020; ++type)
    run.feed(macs + number(type, 2) + his_datagram());
  CHECK(run.decoder.warnings().size() == 9);
  CHECK_THAT(run.decoder.warnings().back(), contains("24 more"));
}

}  // namespace msnip::samples
