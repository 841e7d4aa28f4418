#include <algorithm>

#include "tests/wire/vector.hpp"

namespace msnip {

TEST_CASE("every code point can be moved") {
  struct Use {
    std::string_view code_point;
    Body body;
    std::string_view source;
    std::size_t offset;  ///< of its low byte
  };
  constexpr auto draft = DiscoveryFormat::draft;
  const std::vector<CompactRange> ssm{{{ip("232.0.0.0"), 8}}};
  const std::vector<DiscoveryOption> options{
      {.kind = DiscoveryOption::Kind::operation},
      {.kind = DiscoveryOption::Kind::ssm_range, .compact_ranges = ssm}};
  const std::vector<NdOption> nd_options{{.operation = true}};
  const std::vector<Use> uses{
      {"igmp-map", RangeMap{}, "192.0.2.1", 0},
      {"igmp-his", His{}, "192.0.2.1", 0},
      {"igmp-report", Report{}, "192.0.2.1", 0},
      {"icmpv6-his", His{}, "fe80::1", 0},
      {"icmpv6-report", Report{.holdtime = 1}, "fe80::1", 0},
      {"draft-advertisement", Advertisement{draft}, "192.0.2.1", 0},
      {"draft-solicitation", Solicitation{draft}, "192.0.2.1", 0},
      {"draft-termination", Termination{draft}, "192.0.2.1", 0},
      {"operation-option", Advertisement{.options = options}, "192.0.2.1", 8},
      {"range-option", Advertisement{.options = options}, "192.0.2.1", 10},
      {"nd-operation-option", NdAdvertisement{.options = nd_options}, "fe80::1", 16},
      {"igmp-dwr", Dwr{DwrFormat::dwr_00}, "192.0.2.1", 0},
      {"dwr-port", Dwr{}, "192.0.2.1", 3},
  };
  for (const CodePoint& point : code_point_table()) {
    INFO(point.name);
    const auto use = std::ranges::find(uses, point.name, &Use::code_point);
    REQUIRE(use != uses.end());
    DecodeOptions moved;
    moved.code_points.*point.member = 0x77;
    const Envelope headers = envelope(use->body, ip(use->source), ip(use->source));
    const Outgoing datagram = encode({use->body}, headers, moved.code_points);
    const std::string usual = summarised(encode({use->body}, headers));

    CHECK(datagram.payload.at(use->offset) == 0x77);
    CHECK(summarised(datagram, moved) == usual);
    const auto unaware = decode(datagram.view());
    CHECK((!unaware || summary(*unaware) != usual));
  }
}

TEST_CASE("the destination tells pre-RFC discovery from MSNIP") {
  const auto carried = [](std::string_view to, std::string_view digits) {
    return classify(sent_to(to, digits).view());
  };
  CHECK(carried("224.0.0.22", "24") == Protocol::msnip);
  CHECK(carried("224.0.0.2", "24") == Protocol::mrd);
  CHECK(carried("224.0.0.1", "25") == Protocol::mrd);
  CHECK(carried("224.0.0.1", "23") == Protocol::msnip);
  CHECK(carried("192.0.2.9", "26") == Protocol::other);
  CHECK(carried("224.0.0.4", "13") == Protocol::other);
  CHECK(carried("224.0.0.1", "") == Protocol::other);
  CHECK(carried("ff02::1", "24") == Protocol::other);
}

}  // namespace msnip
