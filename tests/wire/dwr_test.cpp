#include "tests/wire/vector.hpp"

namespace msnip {
namespace {

constexpr auto udp_fields =
    "source_port:2 destination_port:2 length:2 checksum:2 reserved:3 dwr_type:1 ";

}  // namespace

TEST_CASE("a DWR Query grows with each format") {
  Dwr query{.format = DwrFormat::dwr_00, .response_time = 600};
  check_vector({sent_to("224.0.255.254", "21 00 dca7 0258 0000"), query,
                "type:1 dwr_type:1 checksum:2 response_time:2 reserved:2",
                "DWR Query: response 60 s", Revision::dwr_00});

  query = {
      .format = DwrFormat::dwr_01, .response_time = 6000, .query_interval = 30, .robustness = 2};
  const std::string timers = "response_time:2 query_interval:1 robustness:1";
  check_vector({sent_to("224.0.255.254", "21 00 a98d 1770 1e 02"), query,
                "type:1 dwr_type:1 checksum:2 " + timers,
                "DWR Query: response 60 s, interval 300 s, robustness 2", Revision::dwr_01});

  const auto address = unhex("c0000207");
  const std::vector<DwrItem> options{{.option = DwrOptionNumber::group_mask},
                                     {.option = DwrOptionNumber::unicast_reply, .data = address}};
  query.format = DwrFormat::udp;
  query.priority = 128;
  query.items = options;
  const std::string option = " | option_type:1 flags:1 option_length:2";
  check_vector(
      {udp_to("224.0.255.254",
              "0284 0284 0020 5daa 000000 00 1770 1e 02 000000 80 01000000 02000001 c0000207"),
       query,
       udp_fields + timers + " reserved:3 priority:1" + option + option + " { option_data:4 }",
       "DWR Query: group mask, unicast reply, response 60 s, interval 300 s, robustness 2, "
       "priority 128",
       revisions::dwr_over_udp});
}

TEST_CASE("DWR Reports and Leaves list groups") {
  const std::vector<DwrItem> group{{ip("239.1.1.1")}};
  check_vector({sent_to("224.0.255.253", "21 01 eefb 0000 0000 ef010101"),
                Dwr{.format = DwrFormat::dwr_00, .type = DwrType::report, .items = group},
                "type:1 dwr_type:1 checksum:2 response_time:2 reserved:2 | group:4",
                "DWR Report: 239.1.1.1", Revision::dwr_00});
  check_vector({sent_to("224.0.255.253", "21 02 eefa ef010101"),
                Dwr{.format = DwrFormat::dwr_01, .type = DwrType::leave, .items = group},
                "type:1 dwr_type:1 checksum:2 | group:4", "DWR Leave: 239.1.1.1",
                Revision::dwr_01});
  check_vector({udp_to("224.0.255.253", "c000 0284 0010 ab43 000000 03 ef010101"),
                Dwr{.type = DwrType::non_authoritative_leave, .source_port = 49152, .items = group},
                std::string(udp_fields) + "| group:4", "DWR Non-authoritative Leave: 239.1.1.1",
                revisions::dwr_over_udp});
}

TEST_CASE("DWR options stand before and between groups of both families") {
  const auto mask = unhex("ffff0000");
  const std::vector<DwrItem> items{{.flags = DwrItem::s_bit},
                                   {ip("239.1.0.0")},
                                   {.option = DwrOptionNumber::group_mask, .data = mask},
                                   {ip("ff1e::1")},
                                   {.option = DwrOptionNumber{223}, .flags = DwrItem::i_bit}};
  const std::string option = " | option_type:1 flags:1 option_length:2";
  check_vector({sent_to("224.0.255.253",
                        "21 01 10d8 00020000 ef010000 01000001 ffff0000 "
                        "ff1e0000000000000000000000000001 df010000"),
                Dwr{.format = DwrFormat::dwr_01, .type = DwrType::report, .items = items},
                "type:1 dwr_type:1 checksum:2" + option + " | group:4" + option +
                    " { option_data:4 } | group:16" + option,
                "DWR Report: padding (S), 239.1.0.0, group mask, ff1e::1, option 223 (I)",
                Revision::dwr_01});
}

TEST_CASE("a first byte of 240 to 254 is neither group nor option") {
  CHECK(summarised(sent_to("224.0.255.253", "21 01 fefa ef010101 f0000000")) ==
        "DWR Report: 239.1.1.1 [invalid item at offset 8]");
  CHECK(summarised(sent_to("224.0.255.253", "21 01 dffb fe010101")) ==
        "DWR Report [invalid item at offset 4]");
}

TEST_CASE("a UDP checksum may be absent, or left to the card") {
  const auto status = [](const std::string& checksum) {
    return decoded(udp_to("224.0.255.253", "0284 0284 0010 " + checksum + " 00000001 ef010101"))
        .checksum_status;
  };
  CHECK(status("0000") == ChecksumStatus::unverified);
  CHECK(status("a221") == ChecksumStatus::offloaded);
  CHECK(status("1234") == ChecksumStatus::bad);
}

TEST_CASE("DWR ends where the UDP length says") {
  CHECK(summarised(udp_to("224.0.255.253", "0284 0284 0010 0000 00000001 ef010101 ef010102")) ==
        "DWR Report: 239.1.1.1");
}

TEST_CASE("other UDP traffic is not DWR") {
  const auto is_dwr = [](std::string_view to, std::string_view digits) {
    return classify(udp_to(to, digits).view()) == Protocol::dwr;
  };
  CHECK(is_dwr("192.0.2.9", "c000 0284 0010 0000 00000001 ef010101"));
  CHECK_FALSE(is_dwr("224.0.255.253", "c000 1388 0010 0000 00000001 ef010101"));
  // An RPC reply to a client that happened to bind port 644.
  CHECK_FALSE(is_dwr("192.0.2.9", "0801 0284 0014 0000 00000001 00000001 00000000"));
  CHECK_FALSE(is_dwr("192.0.2.9", "0801 0284 0014 0000 5a3c0001 00000001 00000000"));
}

}  // namespace msnip
