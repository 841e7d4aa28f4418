#include "src/wire/time_codes.hpp"
#include "tests/wire/vector.hpp"

namespace msnip {

TEST_CASE("IGMPv1, IGMPv2 and MLDv1 name one group") {
  using enum GroupMessage::Kind;
  const std::string igmp = "type:1 response_time:1 checksum:2 group:4";
  const Address group = ip("239.1.1.1");
  check_vector({sent_to("224.0.0.1", "11 64 ee9b 00000000"),
                MembershipQuery{.max_response_code = 100, .filters = false}, igmp,
                "Query: general, response 10 s"});
  check_vector({sent_to("239.1.1.1", "12 00 fdfc ef010101"), GroupMessage{igmpv1_report, group},
                igmp, "Membership: 239.1.1.1"});
  check_vector({sent_to("239.1.1.1", "16 00 f9fc ef010101"), GroupMessage{report, group}, igmp,
                "Membership: 239.1.1.1"});
  check_vector({sent_to("224.0.0.2", "17 00 f8fc ef010101"), GroupMessage{leave, group}, igmp,
                "Leave: 239.1.1.1"});

  const std::string mld = "type:1 code:1 checksum:2 response_time:2 reserved:2 group:16";
  check_vector({sent_to("ff1e::1", "83 00 7feb 0000 0000 ff1e0000000000000000000000000001"),
                GroupMessage{report, ip("ff1e::1")}, mld, "Membership: ff1e::1"});
  check_vector({sent_to("ff02::2", "84 00 7f06 0000 0000 ff1e0000000000000000000000000001"),
                GroupMessage{leave, ip("ff1e::1")}, mld, "Leave: ff1e::1"});
}

TEST_CASE("IGMPv3 and MLDv2 Queries add timers and sources") {
  const std::string timers = " [ flags:1 query_interval:1 count:2 ] ";
  const std::vector sources{ip("192.0.2.9")};
  check_vector({sent_to("232.1.1.1", "11 0a 396b e8010101 0a 7d 0001 c0000209"),
                MembershipQuery{.max_response_code = 10,
                                .group = ip("232.1.1.1"),
                                .flags = 0x0a,
                                .interval_code = 125,
                                .sources = sources},
                "type:1 response_time:1 checksum:2 group:4" + timers + "source:4",
                "Query: 232.1.1.1, from 192.0.2.9, response 1 s, interval 125 s, robustness 2"});
  check_vector(
      {sent_to("ff02::1", "82 00 5696 2710 0000 00000000000000000000000000000000 02 7d 0000"),
       MembershipQuery{.max_response_code = 10000, .flags = 2, .interval_code = 125},
       "type:1 code:1 checksum:2 response_time:2 reserved:2 group:16" + timers,
       "Query: general, response 10 s, interval 125 s, robustness 2"});
}

TEST_CASE("large timer codes are floating-point") {
  const MembershipQuery query{.max_response_code = 0x91, .flags = 0x0a, .interval_code = 0xff};
  CHECK(query.max_response(Family::ipv4) == 27200ms);
  CHECK(query.interval() == 31744s);
  CHECK(query.robustness() == 2);
  CHECK(query.suppresses_timers());
  CHECK(MembershipQuery{.max_response_code = 0x9001}.max_response(Family::ipv6) == 65552ms);
  CHECK(MembershipQuery{.max_response_code = 0x91, .filters = false}.max_response(Family::ipv4) ==
        14500ms);
}

TEST_CASE("IGMPv3 and MLDv2 Reports list filter records") {
  const std::string header = "type:1 reserved:1 checksum:2 reserved:2 count:2";
  const std::string record = " record_type:1 length:1 count:2 ";
  const std::vector sources{ip("192.0.2.9")};
  const auto auxiliary = unhex("01020304");
  const std::vector<FilterRecord> records{
      {.type = FilterType::allow,
       .group = ip("232.1.1.1"),
       .sources = sources,
       .auxiliary = auxiliary},
      {.type = FilterType::to_exclude, .group = ip("239.1.1.1")}};
  check_vector(
      {sent_to("224.0.0.22",
               "22 00 35e6 0000 0002 05 01 0001 e8010101 c0000209 01020304 04 00 0000 ef010101"),
       FilterReport{.records = records},
       header + record + "group:4 source:4 option_data:4" + record + "group:4",
       "Membership: ALLOW 232.1.1.1, from 192.0.2.9, TO_EX 239.1.1.1"});

  const std::vector ipv6_sources{ip("2001:db8::9")};
  const std::vector<FilterRecord> ipv6{{FilterType::block, ip("ff3e::1"), ipv6_sources}};
  check_vector({sent_to("ff02::16",
                        "8f 00 3ffa 0000 0001 06 00 0001 ff3e0000000000000000000000000001 "
                        "20010db8000000000000000000000009"),
                FilterReport{.records = ipv6}, header + record + "group:16 source:16",
                "Membership: BLOCK ff3e::1, from 2001:db8::9"});
}

TEST_CASE("every time has the nearest code that is not above it") {
  for (const Family family : {Family::ipv4, Family::ipv6}) {
    const TimeCode field = response_time_code(family, true);
    unsigned wrong = 0;
    for (unsigned code = 1; code <= field.largest(); ++code) {
      const Duration time = field.time(code);
      if (field.code(time) != code || field.code(time - 1us) != code - 1) ++wrong;
    }
    CHECK(wrong == 0);
    CHECK(field.code(24h) == field.largest());
  }
  CHECK(response_time_code(Family::ipv4, false).stated(60s) == 25500ms);
}

TEST_CASE("IGMP and MLD messages keep their reserved fields") {
  const std::string mld = "type:1 code:1 checksum:2 response_time:2 reserved:2 group:16";
  check_vector({sent_to("ff1e::1", "83 01 7fe5 0002 0003 ff1e0000000000000000000000000001"),
                GroupMessage{GroupMessage::Kind::report, ip("ff1e::1"), 2, 1, 3}, mld,
                "Membership: ff1e::1"});
  check_vector({sent_to("224.0.0.22", "22 01 ddfc 0002 0000"),
                FilterReport{.code = 1, .reserved = 2},
                "type:1 reserved:1 checksum:2 reserved:2 count:2", "Membership"});
  const Outgoing query =
      sent_to("ff02::1", "82 01 6692 2710 0002 00000000000000000000000000000000 f2 7d 0000");
  const Decoded message = decoded(query);
  CHECK(message.as<MembershipQuery>()->reserved_flags() == 0xf0);
  CHECK(encode(message, query).payload == query.payload);
}

TEST_CASE("a Query's length and response time tell its version") {
  const auto version = [](std::string_view to, const std::string& digits) {
    const Outgoing datagram = sent_to(to, digits);
    const Family family = datagram.source.family();
    const auto found = membership_version(decoded(datagram), family);
    return std::string(found ? name(*found, family) : "none");
  };
  CHECK(version("224.0.0.1", "11 00 0000 00000000") == "IGMPv1");
  CHECK(version("224.0.0.1", "11 64 0000 00000000") == "IGMPv2");
  CHECK(version("224.0.0.1", "11 64 0000 00000000 0000") == "none");
  CHECK(version("224.0.0.1", "11 00 0000 00000000 00000000") == "IGMPv3");
  const std::string mld = "82" + std::string(38, '0');
  CHECK(version("ff02::1", mld) == "none");
  CHECK(version("ff02::1", mld + "00000000") == "MLDv1");
  CHECK(version("ff02::1", mld + "00000000 0000") == "none");
  CHECK(version("ff02::1", mld + "00000000 00000000") == "MLDv2");
  CHECK(MembershipQuery{.filters = false}.max_response(Family::ipv4) == 10s);
}

TEST_CASE("only IGMPv3 is sent with a precedence") {
  CHECK(envelope(FilterReport{}, ip("192.0.2.1")).traffic_class == 0xc0);
  CHECK(envelope(MembershipQuery{}, ip("192.0.2.1")).traffic_class == 0xc0);
  CHECK(envelope(MembershipQuery{.filters = false}, ip("192.0.2.1")).traffic_class == 0);
  CHECK(envelope(FilterReport{}, ip("fe80::1")).traffic_class == 0);
}

TEST_CASE("a PIM Hello gives its holdtime and its LAN prune delay") {
  const Outgoing datagram = pim_to("224.0.0.13", "20 00 0000 0001 0002 0069 0002 0004 81f4 1f40");
  const Decoded message = decoded(datagram);
  CHECK(message.as<PimHello>()->holdtime() == 105);
  CHECK(message.as<PimHello>()->lan_prune_delay() == LanPruneDelay{500ms, 8s});
}

TEST_CASE("a PIM source's attributes end with the one that says so") {
  const std::string head = "23 00 0000 0100c0000202 00 01 00d2 01000020e8010101 0002 0000 ";
  const Outgoing datagram =
      pim_to("224.0.0.13", head + "01010420c0000209 80 02 aabb 42 00 01000420c0000207");
  const Decoded message = decoded(datagram);
  REQUIRE_FALSE(message.fault);
  const PimGroup group = *message.as<PimJoinPrune>()->groups.begin();
  std::vector<PimSource> joins;
  group.joins.copy_to(joins);
  CHECK(joins.at(0).attributes.size() == 2);
  CHECK(joins.at(1).address == ip("192.0.2.7"));
  CHECK(encode(message, datagram).payload == datagram.payload);
  CHECK(decoded(pim_to("224.0.0.13", head + "01010420c0000209 80 00")).fault);
}

TEST_CASE("a PIM Hello gives its generation ID") {
  const auto holdtime = unhex("0069");
  const auto generation = unhex("01020304");
  const std::vector<PimOption> options{{.type = 1, .data = holdtime},
                                       {.type = 20, .data = generation}};
  const PimHello hello{options};
  const std::string fields =
      "type:1 reserved:1 checksum:2 | option_type:2 option_length:2 { option_data:2 } "
      "| option_type:2 option_length:2 { option_data:4 }";
  check_vector({pim_to("224.0.0.13", "20 00 db75 0001 0002 0069 0014 0004 01020304"), hello, fields,
                "PIM Hello"});
  check_vector({pim_to("ff02::d", "20 00 dd6a 0001 0002 0069 0014 0004 01020304"), hello, fields,
                "PIM Hello"});
  CHECK(hello.generation_id() == 0x01020304U);
}

TEST_CASE("a PIM Join/Prune tells channels from the shared tree") {
  const std::vector<PimSource> joins{{ip("192.0.2.9")}};
  const std::vector<PimSource> prunes{{ip("192.0.2.7"), 0x07}};
  const std::vector<PimGroup> groups{{.group = ip("232.1.1.1"), .joins = joins, .prunes = prunes}};
  const std::string encoded = " address_family:1 encoding:1 flags:1 mask_length:1 ";
  check_vector({pim_to("224.0.0.13",
                       "23 00 9db3 0100c0000202 00 01 00d2 01000020e8010101 0001 0001 "
                       "01000420c0000209 01000720c0000207"),
                PimJoinPrune{.upstream = ip("192.0.2.2"), .holdtime = 210, .groups = groups},
                "type:1 reserved:1 checksum:2 address_family:1 encoding:1 upstream:4 reserved:1 "
                "count:1 holdtime:2" +
                    encoded + "group:4 join_count:2 prune_count:2" + encoded + "source:4" +
                    encoded + "source:4",
                "PIM Join/Prune: join (192.0.2.9, 232.1.1.1), prune (192.0.2.7, 232.1.1.1) on the "
                "shared tree, holdtime 210 s"});
  CHECK(summarised(pim_to("224.0.0.13", "23 00 11fd 0900c0000202")) ==
        "PIM Join/Prune [invalid address_family at offset 4]");
  CHECK(summarised(pim_to("192.0.2.2", "21 00 1234 00000000")) == "PIM: type 1");
}

}  // namespace msnip
