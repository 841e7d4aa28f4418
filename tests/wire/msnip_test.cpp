#include "tests/wire/allocations.hpp"
#include "tests/wire/vector.hpp"

namespace msnip {

TEST_CASE("the allocation counter counts") {
  const std::size_t before = allocations();
  const auto bytes = unhex("00");
  const std::size_t after = allocations();
  CHECK(after > before);
}

TEST_CASE("an HIS has a GenID up to magma-00, and none after") {
  const std::string fields = "type:1 reserved:1 checksum:2 holdtime:2";
  check_vector({sent_to("224.0.0.22", "24 00 1c97 0079 beef"),
                His{.holdtime = 121, .genid = 0xbeef}, fields + " genid:2",
                "HIS: holdtime 121 s, GenID 0xbeef", revisions::genid_layout});
  check_vector({sent_to("224.0.0.22", "24 00 db86 0079"), His{.holdtime = 121}, fields,
                "HIS: holdtime 121 s", revisions::holdtime_layout});
  check_vector({sent_to("ff02::16", "ca 00 36ab 0179"), His{.holdtime = 377}, fields,
                "HIS: holdtime 377 s", revisions::holdtime_layout});
}

TEST_CASE("a Report has a holdtime from magma-01 on") {
  const std::vector<Record> records{{RecordType::transmit, ip("232.1.1.1")},
                                    {RecordType::hold, ip("232.1.1.2")}};
  const std::string two = " record_type:1 reserved:3 group:4 record_type:1 reserved:3 group:4";
  const std::string header = "type:1 count:1 checksum:2";
  const std::string long_header = header + " holdtime:2 reserved:2";
  check_vector({sent_to("192.0.2.9", "25 02 05f7 01 000000 e8010101 02 000000 e8010102"),
                Report{.records = records}, header + two,
                "Report: TRANSMIT 232.1.1.1, HOLD 232.1.1.2", revisions::genid_layout});
  check_vector({sent_to("192.0.2.9", "25 02 057e 0079 0000 01 000000 e8010101 02 000000 e8010102"),
                Report{.holdtime = 121, .records = records}, long_header + two,
                "Report: TRANSMIT 232.1.1.1, HOLD 232.1.1.2, holdtime 121 s",
                revisions::holdtime_layout});
  check_vector({sent_to("192.0.2.9", "25 00 daff"), Report{}, header, "Report: no records",
                revisions::genid_layout});
  check_vector({sent_to("192.0.2.9", "25 00 da86 0079 0000"), Report{.holdtime = 121}, long_header,
                "Report: no records, holdtime 121 s", revisions::holdtime_layout});

  const std::vector<Record> ipv6{{RecordType::transmit, ip("ff3e::8000:1")}};
  check_vector(
      {sent_to("2001:db8::9", "cb 01 87ec 0037 0000 01 000000 ff3e0000000000000000000080000001"),
       Report{.holdtime = 55, .records = ipv6}, long_header + " record_type:1 reserved:3 group:16",
       "Report: TRANSMIT ff3e::8000:1, holdtime 55 s", revisions::holdtime_layout});
}

TEST_CASE("a Range Map has a 32-bit holdtime") {
  const std::vector<Range> ranges{{ip("232.0.0.0"), 8}, {ip("239.1.0.0"), 16}};
  check_vector({sent_to("224.0.0.1", "23 02 edf8 00010001 e8000000 08 000000 ef010000 10 000000"),
                RangeMap{.holdtime = 65537, .ranges = ranges},
                "type:1 count:1 checksum:2 holdtime:4 prefix:4 mask_length:1 reserved:3 "
                "prefix:4 mask_length:1 reserved:3",
                "Range Map: 232.0.0.0/8, 239.1.0.0/16, holdtime 65537 s", revisions::range_map});
}

TEST_CASE("a broken Report keeps its whole records") {
  const auto datagram =
      sent_to("192.0.2.9", "25 02 0681 0079 0000 01 000000 e8010101 02 000000 e8");
  const Decoded message = decoded(datagram);
  CHECK(message.fault == Fault{Field::group, 20, Fault::Cause::too_short});
  CHECK(message.trailing.size() == 5);
  CHECK(message.checksum_status == ChecksumStatus::good);
  CHECK(summary(message) ==
        "Report: TRANSMIT 232.1.1.1, holdtime 121 s [too short for group at offset 20]");
}

TEST_CASE("wrong values are kept as they were sent") {
  const std::vector<Record> records{{RecordType{7}, ip("10.0.0.1"), 0x010203}};
  const auto datagram = sent_to("192.0.2.9", "25 01 1234 0079 0405 07 010203 0a000001 ff");
  const Decoded message = decoded(datagram);
  CHECK(*message.as<Report>() == Report{1, 121, 0x0405, records});
  CHECK(summary(message) == "Report: type 7 10.0.0.1, holdtime 121 s [bad checksum]");
  CHECK_FALSE(message.intact());
  CHECK(encode(message, datagram).payload == datagram.payload);
}

TEST_CASE("the ICMPv6 checksum covers the addresses") {
  auto datagram = sent_to("ff02::16", "ca 00 37ab 0079");
  datagram.source = ip("fe80::2");
  CHECK(decoded(datagram).checksum_status == ChecksumStatus::bad);
}

TEST_CASE("a value that does not fit is refused by name") {
  const auto encoded = [](const std::vector<Record>& records) {
    const Report report{.holdtime = 1, .records = records};
    return encode({report}, envelope(report, ip("192.0.2.1"), ip("192.0.2.9")));
  };
  CHECK(encoded(std::vector<Record>(255)).payload.size() == 2048);
  CHECK_THROWS_WITH(encoded(std::vector<Record>(256)), "count: 256 does not fit 8 bits");
  CHECK_THROWS_WITH(encoded({{.reserved = 1U << 24U}}), contains("reserved: "));
  CHECK_THROWS_WITH(encoded({{.group = ip("ff3e::1")}}),
                    "group: ff3e::1 is of the wrong IP family");
}

}  // namespace msnip
