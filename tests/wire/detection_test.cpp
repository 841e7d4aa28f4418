#include "msnip/wire/detection.hpp"

#include "tests/wire/vector.hpp"

namespace msnip {
namespace {

std::string detected(const std::vector<Outgoing>& traffic, Revisions protocol = revisions::msnip,
                     Revisions allowed = revisions::all) {
  Detection detection(allowed);
  for (const Outgoing& datagram : traffic) {
    detection.learn(datagram.view(),
                    decoded(datagram, {.allowed = allowed, .likely = detection.revisions()}));
  }
  return (detection.revisions() & protocol).to_string();
}

}  // namespace

TEST_CASE("the link decides what the last two bytes of an 8-byte HIS are") {
  const auto padded = sent_to("224.0.0.22", "24 00 db86 0079 0000");
  const auto with_genid = sent_to("224.0.0.22", "24 00 1c97 0079 beef");
  CHECK(summarised(padded) == "HIS: holdtime 121 s");
  CHECK(summarised(padded, {.likely = revisions::genid_layout}) ==
        "HIS: holdtime 121 s, GenID 0x0000");
  CHECK(summarised(with_genid, {.likely = revisions::holdtime_layout}) == "HIS: holdtime 121 s");
  CHECK(summarised(with_genid, {.allowed = Revision::magma_06, .likely = Revision::idmr_00}) ==
        "HIS: holdtime 121 s");
  CHECK(summarised(sent_to("224.0.0.22", "24 00 db86 0079"), {.likely = revisions::genid_layout}) ==
        "HIS: holdtime 121 s");
}

TEST_CASE("a Report's bytes tell its layout, whatever the link speaks") {
  const DecodeOptions link{
      .likely = GENERATE(revisions::all, revisions::genid_layout, revisions::holdtime_layout)};
  CAPTURE(link.likely);
  CHECK(summarised(sent_to("192.0.2.9", "25 01 f0fb 01000000 e8010101"), link) ==
        "Report: TRANSMIT 232.1.1.1");
  CHECK(summarised(sent_to("192.0.2.9", "25 01 cefc 01000000 0a010101"), link) ==
        "Report: TRANSMIT 10.1.1.1");
  CHECK(summarised(sent_to("192.0.2.9", "25 01 eafb 07000000 e8010101"), link) ==
        "Report: type 7 232.1.1.1");
  CHECK(summarised(sent_to("192.0.2.9", "25 01 effb 0100 0000 01000000 e8010101"), link) ==
        "Report: TRANSMIT 232.1.1.1, holdtime 256 s");
  CHECK(summarised(sent_to("192.0.2.9", "25 00 da86 0079 0000"), link) ==
        "Report: no records, holdtime 121 s");
}

TEST_CASE("a Report that lacks its last group is not taken for the older layout") {
  const DecodeOptions link{.likely = GENERATE(revisions::all, revisions::holdtime_layout)};
  CHECK(summarised(sent_to("192.0.2.9", "25 01 d895 0169 0000 01000000"), link) ==
        "Report: holdtime 361 s [too short for group at offset 12]");
}

TEST_CASE("the link decides whether an empty Report is padded") {
  const auto report = sent_to("192.0.2.9", "25 00 daff 00000000");
  CHECK(summarised(report) == "Report: no records, holdtime 0 s");
  CHECK(summarised(report, {.likely = revisions::genid_layout}) == "Report: no records");
}

TEST_CASE("traffic narrows the MSNIP revisions") {
  const auto old_report = sent_to("192.0.2.9", "25 01 f0fb 01000000 e8010101");
  const auto new_report = sent_to("192.0.2.9", "25 00 da86 0079 0000");
  CHECK(detected({sent_to("224.0.0.22", "24 00 1c97 0079 beef")}) == "idmr-00 to magma-06");
  CHECK(detected({sent_to("224.0.0.22", "24 00 db86 0079")}) == "magma-01 to magma-06");
  CHECK(detected({old_report}) == "idmr-00 to magma-00");
  CHECK(detected({sent_to("224.0.0.1", "23 00 dc86 00000079")}) == "idmr-00 or idmr-01");
  CHECK(detected({sent_to("224.0.0.22", "23 00 dc86 00000079")}) == "idmr-00");
  CHECK(detected({sent_to("224.0.0.2", "24 14 cefd 0000 0001 0405 08e8000000")}) == "idmr-01");
  CHECK(detected({old_report, sent_to("224.0.0.1", "24 14 cf00 0000 0001 0402 08e8")}) ==
        "magma-00");
  CHECK(detected({sent_to("224.0.0.106", "30 14 cc6c 007d 0002 0300")}) == "magma-06");
  CHECK(detected({sent_to("ff02::1", "86 00 3824 40000708 00000000 00000000 fd00")}) ==
        "magma-01 or magma-02");
  CHECK(detected({sent_to("ff02::1", "86 00 381d 40000708 00000000 00000000 fd01000000000000")}) ==
        "magma-03 to magma-06");

  SECTION("but not if it is broken, contradicts itself, or a revision is pinned") {
    CHECK(detected({sent_to("192.0.2.9", "25 00 1234")}) == "idmr-00 to magma-06");
    CHECK(detected({old_report, new_report}) == "idmr-00 to magma-06");
    CHECK(detected({new_report}, revisions::msnip, pin(revisions::all, Revision::magma_03)) ==
          "magma-03");
  }
}

TEST_CASE("traffic narrows the DWR revisions, apart from MSNIP's") {
  const auto query_01 = sent_to("224.0.255.254", "21 00 a98d 1770 1e 02");
  CHECK(detected({sent_to("224.0.255.254", "21 00 dca7 0258 0000")}, revisions::dwr) == "dwr-00");
  CHECK(detected({query_01}, revisions::dwr) == "dwr-01");
  CHECK(detected({query_01}) == "idmr-00 to magma-06");
  CHECK(detected({udp_to("224.0.255.253", "0284 0284 000c 0000 00000001")}, revisions::dwr) ==
        "dwr-02 to dwr-05");

  const auto report = sent_to("224.0.255.253", "21 01 eefb 00000000 ef010101");
  CHECK(summarised(report) == "DWR Report: 239.1.1.1");
  CHECK(summarised(report, {.likely = Revision::dwr_01}) == "DWR Report: padding, 239.1.1.1");
}

TEST_CASE("revisions are named and parsed") {
  for (const Revision revision : revisions::all.list())
    CHECK(parse_revision(name(revision)) == revision);
  CHECK_FALSE(parse_revision("magma-07"));
  CHECK(pin(revisions::all, Revision::dwr_01) == (revisions::msnip | Revision::dwr_01));
}

}  // namespace msnip
