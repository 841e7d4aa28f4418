#include "tests/conformance/conversations.hpp"

#include "src/wire/checksum.hpp"

namespace msnip::timeline {
namespace {

struct Cast {
  Address router;
  Address host;
  Address first;
  Address second;
  bool genid = false;
};

Timeline conversation(const Cast& cast) {
  Timeline timeline;
  const auto say = [&](Duration time, std::uint16_t left, const std::vector<Record>& records) {
    timeline.at(time, report(cast.genid ? std::nullopt : std::optional(left), records, cast.router,
                             cast.host));
  };
  const auto solicit = [&](Duration time, std::uint16_t genid) {
    timeline.at(time, his(121, cast.genid ? std::optional(genid) : std::nullopt, cast.host));
    std::vector records{transmit(cast.first)};
    if (time > 200s && time < 290s) records.push_back(transmit(cast.second));
    say(time + 2ms, 121, records);
  };

  solicit(130s, 0x1111);
  for (Duration time = 131s; time < the_end; time += 60s) solicit(time, 0x2222);
  say(200s, 112, {transmit(cast.second)});
  say(201s, 111, {transmit(cast.second)});
  say(290s, 82, {hold(cast.second)});
  say(291s, 81, {hold(cast.second)});
  timeline.every(15s, 133s, the_end, data(cast.first, cast.host));
  timeline.every(15s, 202s, 290s, data(cast.second, cast.host));
  return timeline;
}

Range range_of(std::string_view text) { return {prefix(text).address(), prefix(text).length()}; }

}  // namespace

Timeline magma() {
  Timeline timeline = conversation({router, host, group_1, group_2});
  timeline.every(20s, 0s, the_end + 1s, advertisement());
  return timeline;
}

Timeline magma_ipv6() {
  Timeline timeline =
      conversation({ip("fe80::1"), ip("2001:db8::a"), ip("ff3e::8000:1"), ip("ff3e::8000:2")});
  timeline.every(20s, 0s, the_end + 1s, nd_advertisement(true));
  return timeline;
}

Timeline idmr() {
  Timeline timeline = conversation({router, host, group_1, group_2, true});
  timeline.every(125s, 0s, the_end, query());
  timeline.every(60s, 500ms, the_end + 1s, range_map());
  timeline.every(500ms, 130010ms, 132s, range_map());
  return timeline;
}

Outgoing his(std::uint16_t holdtime, std::optional<std::uint16_t> genid, const Address& from) {
  return sent(from, His{.holdtime = holdtime, .genid = genid});
}

Outgoing report(std::optional<std::uint16_t> holdtime, const std::vector<Record>& records,
                const Address& from, const Address& to) {
  return sent(from, Report{.holdtime = holdtime, .records = records}, to);
}

Record transmit(const Address& group) { return {RecordType::transmit, group}; }

Record hold(const Address& group) { return {RecordType::hold, group}; }

Outgoing advertisement(const Advertised& advertised) {
  std::vector<DiscoveryOption> options;
  if (advertised.operation) options.push_back({DiscoveryOption::Kind::operation});
  std::vector<CompactRange> ranges;
  ranges.reserve(advertised.ranges.size());
  for (const auto text : advertised.ranges) {
    ranges.push_back({range_of(text)});
    options.push_back({.kind = DiscoveryOption::Kind::ssm_range,
                       .compact_ranges = std::span<const CompactRange>(&ranges.back(), 1)});
  }
  return sent(advertised.from, Advertisement{.interval = advertised.interval, .options = options});
}

Outgoing nd_advertisement(bool operation, const Address& from) {
  const std::vector<NdOption> options(operation ? 1 : 0, {.operation = true});
  return sent(from, NdAdvertisement{.lifetime = 1800, .options = options});
}

Outgoing range_map(std::uint32_t holdtime, std::string_view range, const Address& from) {
  const std::vector ranges{range_of(range)};
  return sent(from, RangeMap{.holdtime = holdtime, .ranges = ranges});
}

Outgoing query(const Address& from) {
  return sent(from, MembershipQuery{.max_response_code = 100, .flags = 2, .interval_code = 125});
}

Outgoing membership(FilterType type, const Address& group, const std::vector<Address>& sources) {
  const std::vector<FilterRecord> records{{type, group, sources}};
  return sent(ip("198.51.100.20"), FilterReport{.records = records});
}

Outgoing data(const Address& group, const Address& from) {
  return {{from, group, ip_protocol::udp, 16}, unhex("138c 138c 0008 0000")};
}

void rewrite(Outgoing& datagram, std::string_view hex_digits) {
  auto& bytes = datagram.payload = unhex(hex_digits);
  const auto sum = ~ones_complement_sum(bytes, pseudo_header_sum(datagram, bytes.size()));
  bytes[2] = static_cast<std::uint8_t>(sum >> 8);
  bytes[3] = static_cast<std::uint8_t>(sum);
}

}  // namespace msnip::timeline
