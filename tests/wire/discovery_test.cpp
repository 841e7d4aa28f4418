#include "tests/wire/vector.hpp"

namespace msnip {
namespace {

using OptionKind = DiscoveryOption::Kind;
constexpr auto pre_rfc = DiscoveryFormat::draft;

std::vector<DiscoveryOption> options_of(const Decoded& message) {
  std::vector<DiscoveryOption> options;
  for (const auto& option : message.as<Advertisement>()->options) options.push_back(option);
  return options;
}

}  // namespace

TEST_CASE("Solicitations and Terminations are four bytes in every format") {
  const std::string fields = "type:1 reserved:1 checksum:2";
  check_vector({sent_to("224.0.0.2", "25 00 daff"), Solicitation{pre_rfc}, fields, "Solicitation"});
  check_vector({sent_to("224.0.0.2", "26 00 d9ff"), Termination{pre_rfc}, fields, "Termination"});
  check_vector({sent_to("224.0.0.2", "31 00 ceff"), Solicitation{}, fields, "Solicitation"});
  check_vector({sent_to("224.0.0.106", "32 00 cdff"), Termination{}, fields, "Termination"});
  check_vector({sent_to("ff02::2", "98 00 6a3a"), Solicitation{}, fields, "Solicitation"});
  check_vector({sent_to("ff02::6a", "99 00 68d2"), Termination{}, fields, "Termination"});
}

TEST_CASE("a pre-RFC Advertisement counts its options") {
  const std::string header = "type:1 interval:1 checksum:2 unused:2 count:2 ";
  const std::string option = " option_type:1 option_length:1 ";
  const std::vector<CompactRange> compact{{{ip("232.0.0.0"), 8}}, {{ip("239.1.128.0"), 17}}};
  const auto data = unhex("aa");
  const std::vector<DiscoveryOption> options{
      {.kind = OptionKind::query_interval, .number = 125},
      {.kind = OptionKind::robustness, .number = 2},
      {.kind = OptionKind::operation},
      {.kind = OptionKind::ssm_range, .compact_ranges = compact},
      {.type = 9, .data = data}};
  check_vector(
      {sent_to("224.0.0.2",
               "24 14 0205 0000 0005 0102007d 02020002 0300 0406 08e8 11ef0180 0901aa"),
       Advertisement{.format = pre_rfc, .interval = 20, .options = options},
       header + option + "{ query_interval:2 }" + option + "{ robustness:2 }" + option + option +
           "{ mask_length:1 prefix:1 mask_length:1 prefix:3 }" + option + "{ option_data:1 }",
       "Advertisement: interval 20 s, MSNIP, 232.0.0.0/8, 239.1.128.0/17", revisions::magma});

  const std::vector<FixedRange> fixed{{{ip("232.0.0.0"), 8}}, {{ip("239.1.0.0"), 16}}};
  const std::vector<DiscoveryOption> idmr{{.kind = OptionKind::ssm_range, .fixed_ranges = fixed}};
  check_vector({sent_to("224.0.0.2", "24 14 dfe6 0000 0001 040a 08e8000000 10ef010000"),
                Advertisement{.format = pre_rfc, .interval = 20, .options = idmr},
                header + option + "{ mask_length:1 prefix:4 mask_length:1 prefix:4 }",
                "Advertisement: interval 20 s, 232.0.0.0/8, 239.1.0.0/16", Revision::idmr_01});
}

TEST_CASE("an RFC 4286 Advertisement has options in IPv4 only") {
  const std::string header = "type:1 interval:1 checksum:2 query_interval:2 robustness:2";
  Advertisement body{.interval = 20, .query_interval = 125, .robustness = 2};
  check_vector({sent_to("224.0.0.106", "30 14 cf6c 007d 0002"), body, header,
                "Advertisement: interval 20 s"});
  check_vector(
      {sent_to("ff02::6a", "97 14 6a3b 007d 0002"), body, header, "Advertisement: interval 20 s"});
  CHECK(summarised(sent_to("ff02::6a", "97 14 6739 007d 0002 0300")) ==
        "Advertisement: interval 20 s");

  const std::vector<CompactRange> ssm{{{ip("232.0.0.0"), 8}}};
  const std::vector<DiscoveryOption> options{
      {.kind = OptionKind::operation}, {.kind = OptionKind::ssm_range, .compact_ranges = ssm}};
  body.options = options;
  check_vector({sent_to("224.0.0.106", "30 14 bf82 007d 0002 0300 0402 08e8"), body,
                header + " [ option_type:1 option_length:1 option_type:1 option_length:1 "
                         "mask_length:1 prefix:1 ]",
                "Advertisement: interval 20 s, MSNIP, 232.0.0.0/8", Revision::magma_06});
}

TEST_CASE("zero bytes among options are padding, and what is no option is ignored") {
  const auto padded = sent_to("224.0.0.106", "30 14 bf82 007d 0002 0300 0000 0402 08e8 0000");
  const Decoded message = decoded(padded);
  CHECK(summary(message) == "Advertisement: interval 20 s, MSNIP, 232.0.0.0/8");
  CHECK(message.trailing.size() == 2);
  CHECK(encode(message, padded).payload == padded.payload);
  CHECK(summarised(sent_to("224.0.0.106", "30 14 edbe 007d 0002 0300 dead")) ==
        "Advertisement: interval 20 s, MSNIP");
}

TEST_CASE("an option of the wrong length keeps its bytes") {
  const auto datagram = sent_to("224.0.0.106", "30 14 4647 007d 0002 0301aa 0404 08e8 10ef 010105");
  const auto options = options_of(decoded(datagram));
  REQUIRE(options.size() == 3);
  CHECK(options[0].kind == OptionKind::operation);
  CHECK(options[0].data.size() == 1);
  CHECK(options[1].compact_ranges.size() == 1);
  CHECK(options[1].data.size() == 2);
  CHECK_FALSE(options[2].number);
}

TEST_CASE("a prefix with more bytes than an address keeps them") {
  const auto datagram = sent_to("224.0.0.106", "30 14 0000 007d 0002 0408 08e8 28e801020304");
  const Decoded message = decoded(datagram);
  CHECK(options_of(message).at(0).compact_ranges.size() == 1);
  CHECK(options_of(message).at(0).data.size() == 6);
  CHECK(encode(message, datagram).payload == datagram.payload);
}

TEST_CASE("a pinned revision decides how ranges are encoded") {
  const auto datagram = sent_to("224.0.0.2", "24 14 b4fc 0000 0001 0405 20e8010101");
  CHECK(options_of(decoded(datagram)).at(0).compact_ranges.size() == 1);
  CHECK(options_of(decoded(datagram, {.allowed = Revision::idmr_01})).at(0).fixed_ranges.size() ==
        1);
}

TEST_CASE("the ND Operation option has length 0 until magma-02, and 1 after") {
  const std::string header =
      "type:1 code:1 checksum:2 hop_limit:1 flags:1 lifetime:2 reachable_time:4 retransmit_time:4 ";
  const std::string option = " option_type:1 option_length:1 ";
  const auto station = unhex("020000000001");
  std::vector<NdOption> options{{.operation = true}, {.type = 1, .data = station}};
  const NdAdvertisement body{.hop_limit = 64,
                             .flags = 0x80,
                             .lifetime = 1800,
                             .reachable_time = 3,
                             .retransmit_time = 4,
                             .options = options};
  check_vector(
      {sent_to("ff02::1",
               "86 00 348c 40 80 0708 00000003 00000004 fd01000000000000 0101020000000001"),
       body,
       header + "[" + option + "option_data:6" + option + "option_data:6 ]",
       "ND Advertisement: lifetime 1800 s, MSNIP",
       {Revision::magma_03, Revision::magma_06}});
  options[0].length = 0;
  check_vector({sent_to("ff02::1", "86 00 3493 40 80 0708 00000003 00000004 fd00 0101020000000001"),
                body, header + "[" + option + option + "option_data:6 ]",
                "ND Advertisement: lifetime 1800 s, MSNIP", revisions::empty_nd_option});
}

TEST_CASE("any other ND option of length 0 ends the options") {
  CHECK(summarised(
            sent_to("ff02::1", "86 00 371b 40 00 0708 00000000 00000000 0100 fd01000000000000")) ==
        "ND Advertisement: lifetime 1800 s");
}

}  // namespace msnip
