#include "tests/wire/vector.hpp"

namespace msnip {

TEST_CASE("IGMPv1, IGMPv2 and MLDv1 name one group") {
  using enum GroupMessage::Kind;
  const std::string igmp = "type:1 response_time:1 checksum:2 group:4";
  const Address group = ip("239.1.1.1");
  check_vector({sent_to("224.0.0.1", "11 64 ee9b 00000000"),
                MembershipQuery{.max_response_code = 100, .filters = false}, igmp,
                "Query: general"});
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
                "Query: 232.1.1.1, from 192.0.2.9"});
  check_vector(
      {sent_to("ff02::1", "82 00 5696 2710 0000 00000000000000000000000000000000 02 7d 0000"),
       MembershipQuery{.max_response_code = 10000, .flags = 2, .interval_code = 125},
       "type:1 code:1 checksum:2 response_time:2 reserved:2 group:16" + timers, "Query: general"});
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
