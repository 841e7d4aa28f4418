#include <rapidcheck.h>

#include "tests/wire/vector.hpp"

namespace msnip {
namespace {

/// Runs a property with a fixed seed, so that a failure can be repeated.
void check_property(void (*property)()) {
  const auto result = rc::detail::checkTestable(
      property, rc::detail::TestMetadata{}, rc::detail::TestParams{.seed = 644, .maxSuccess = 200});
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  INFO(message.str());
  CHECK(result.is<rc::detail::SuccessResult>());
}

template <class N>
N any(std::uint64_t bound = std::uint64_t{1} << (8 * sizeof(N))) {
  return static_cast<N>(
      *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::uint64_t>(0, bound)));
}

bool any_choice() { return any<unsigned>(2) == 1; }

Address any_group(Family family) {
  const auto low = any<std::uint32_t>(1U << 28U);
  return family == Family::ipv4 ? Address::v4(0xe0000000 | low)
                                : Address::v6(0xff3eULL << 48U, low);
}

void survives(const Body& body, Family family, Revisions allowed = revisions::all) {
  const Address node = ip(family == Family::ipv4 ? "192.0.2.1" : "fe80::1");
  const Outgoing datagram = encode({body}, envelope(body, node, node));
  const Decoded message = decoded(datagram, {.allowed = allowed});
  RC_ASSERT(message.intact() && message.trailing.empty());
  RC_ASSERT(static_cast<bool>(message.body == body));
}

}  // namespace

TEST_CASE("any HIS survives a round trip") {
  check_property([] {
    His his{any<std::uint8_t>(), any<std::uint16_t>()};
    survives(his, Family::ipv4);
    survives(his, Family::ipv6);
    his.genid = any<std::uint16_t>();
    survives(his, Family::ipv4, revisions::genid_layout);
  });
}

TEST_CASE("any Report survives a round trip, with its layout unsaid") {
  check_property([] {
    const Family family = any_choice() ? Family::ipv4 : Family::ipv6;
    std::vector<Record> records(any<std::size_t>(12));
    for (Record& record : records)
      record = {any<RecordType>(), any_group(family), any<std::uint32_t>(1U << 24U)};
    Report report{.count = records.size(), .records = records};
    if (family == Family::ipv6 || any_choice()) report.holdtime = any<std::uint16_t>();
    survives(report, family);
  });
}

TEST_CASE("any Range Map survives a round trip") {
  check_property([] {
    std::vector<Range> ranges(any<std::size_t>(12));
    for (Range& range : ranges) range = {Address::v4(any<std::uint32_t>()), any<std::uint8_t>()};
    survives(RangeMap{ranges.size(), any<std::uint32_t>(), ranges}, Family::ipv4);
  });
}

TEST_CASE("any SSM Range option survives a round trip") {
  check_property([] {
    std::vector<CompactRange> ranges(any<std::size_t>(12));
    std::size_t length = 0;
    for (CompactRange& range : ranges) {
      range.mask_length = 4 + any<std::uint8_t>(29);
      range.prefix = any_group(Family::ipv4).masked(range.mask_length);
      length += 1 + (range.mask_length + 7U) / 8;
    }
    const std::vector<DiscoveryOption> options{{.kind = DiscoveryOption::Kind::ssm_range,
                                                .type = 4,
                                                .length = length,
                                                .compact_ranges = ranges}};
    survives(Advertisement{.interval = any<std::uint8_t>(), .options = options}, Family::ipv4);
  });
}

TEST_CASE("any DWR items survive a round trip") {
  check_property([] {
    const auto words = unhex("e0000001 ff000002 00000003");
    std::vector<DwrItem> items(any<std::size_t>(8));
    for (DwrItem& item : items) {
      const auto length = any<std::uint16_t>(4);
      item = any_choice() ? DwrItem{any_group(any_choice() ? Family::ipv4 : Family::ipv6)}
                          : DwrItem{{},
                                    any<DwrOptionNumber>(224),
                                    any<std::uint8_t>(),
                                    length,
                                    Bytes(words).first(std::size_t{4} * length)};
    }
    const auto type = any<DwrType>(4);
    survives(Dwr{.format = DwrFormat::dwr_00, .type = type, .items = items}, Family::ipv4,
             Revision::dwr_00);
    survives(Dwr{.format = DwrFormat::dwr_01, .type = type, .items = items}, Family::ipv4,
             Revision::dwr_01);
  });
}

TEST_CASE("any bytes that decode whole encode to the same bytes") {
  check_property([] {
    std::vector<std::uint8_t> tail(any<std::size_t>(40));
    for (std::uint8_t& byte : tail) byte = any<std::uint8_t>(any_choice() ? 5 : 256);
    for (Outgoing datagram :
         {sent_to("224.0.0.22", "24"), sent_to("192.0.2.9", "25"), sent_to("224.0.0.1", "23"),
          sent_to("224.0.0.2", "24"), sent_to("224.0.0.106", "30"), sent_to("224.0.255.253", "21"),
          sent_to("ff02::1", "86"), sent_to("fe80::9", "cb")}) {
      datagram.payload.insert(datagram.payload.end(), tail.begin(), tail.end());
      const Decoded message = decoded(datagram);
      if (!message.fault) RC_ASSERT(encode(message, datagram).payload == datagram.payload);
    }
  });
}

}  // namespace msnip
