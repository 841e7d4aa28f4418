#include "fuzz/tape.hpp"

#include <algorithm>
#include <array>

#include "src/wire/big_endian.hpp"
#include "src/wire/groups.hpp"

namespace msnip::fuzz {
namespace {

using namespace std::chrono_literals;

/// In place of an index into a pool, it says that the value itself follows.
constexpr std::uint8_t literal = 0xff;

std::vector<Address> parse_pool(std::initializer_list<std::string_view> texts) {
  std::vector<Address> pool;
  for (const std::string_view text : texts) pool.push_back(*Address::parse(text));
  return pool;
}

// The addresses of the sample captures, and a few that no node should use.
std::span<const Address> node_pool(Family family) {
  static const auto ipv4 = parse_pool({"192.0.2.1", "192.0.2.10", "192.0.2.2", "192.0.2.20",
                                       "192.0.2.11", "198.51.100.10", "0.0.0.0", "224.0.0.1"});
  static const auto ipv6 = parse_pool({"fe80::1", "2001:db8::10", "fe80::2", "fe80::20", "fe80::10",
                                       "2001:db8::11", "::", "ff02::1"});
  return family == Family::ipv4 ? ipv4 : ipv6;
}

std::span<const Address> group_pool(Family family) {
  static const auto ipv4 =
      parse_pool({"232.1.1.1", "232.1.1.2", "239.232.0.1", "239.1.0.0", "224.0.0.5", "10.0.0.1"});
  static const auto ipv6 =
      parse_pool({"ff3e::8000:1", "ff3e::8000:2", "ff1e::1", "ff35::1", "ff02::5", "2001:db8::99"});
  return family == Family::ipv4 ? ipv4 : ipv6;
}

std::vector<Address> every_destination(Family family) {
  std::vector<Address> pool{groups::filter_routers(family), groups::all_systems(family),
                            groups::all_routers(family), groups::all_snoopers(family),
                            groups::pim_routers(family)};
  if (family == Family::ipv4) pool.insert(pool.end(), {groups::dwr_queries, groups::dwr_reports});
  std::ranges::copy(node_pool(family), std::back_inserter(pool));
  std::ranges::copy(group_pool(family), std::back_inserter(pool));
  return pool;
}

std::span<const Address> destination_pool(Family family) {
  static const auto ipv4 = every_destination(Family::ipv4);
  static const auto ipv6 = every_destination(Family::ipv6);
  return family == Family::ipv4 ? ipv4 : ipv6;
}

}  // namespace

Bytes Tape::take(std::size_t size) {
  const Bytes taken = rest_.first(std::min(size, rest_.size()));
  rest_ = rest_.subspan(taken.size());
  return taken;
}

std::uint64_t Tape::number(std::size_t size) {
  const Bytes taken = take(size);
  return big_endian(taken, 0, taken.size());
}

Address Tape::address(Family family, std::span<const Address> pool) {
  const std::uint8_t index = u8();
  if (index == literal) return Address::from_bytes(family, take(address_size(family)));
  return pool[index % pool.size()];
}

Address Tape::node(Family family) { return address(family, node_pool(family)); }

Address Tape::group(Family family) { return address(family, group_pool(family)); }

Duration Tape::interval() {
  static constexpr auto pool = std::to_array<Duration>(
      {0s,  1us, 2ms, 100ms, 250ms, 500ms, 999ms, 1s,   1s,   1251ms, 2s,   3s,   5s, 10s,
       15s, 20s, 30s, 59s,   60s,   60s,   64s,   120s, 121s, 125s,   260s, 600s, 1h, 24h});
  const std::uint8_t index = u8();
  return index == literal ? Duration(u32()) : pool.at(index % pool.size());
}

Revisions Tape::revisions() {
  const unsigned both = u8();
  Revisions allowed = revisions::all;
  for (const unsigned choice : {both % 16, both / 16}) {
    if (choice > 0) allowed = pin(allowed, static_cast<Revision>(choice - 1));
  }
  return allowed;
}

Envelope Tape::envelope() {
  const unsigned flags = u8();
  const Family family = bit(flags, 0) ? Family::ipv6 : Family::ipv4;
  return {.source = node(family),
          .destination = address(family, destination_pool(family)),
          .protocol = u8(),
          .hop_limit = u8(),
          .router_alert = bit(flags, 1),
          .authenticated = bit(flags, 2)};
}

Recorder& Recorder::rest(Bytes value) {
  bytes.insert(bytes.end(), value.begin(), value.end());
  return *this;
}

Recorder& Recorder::number(std::uint64_t value, std::size_t size) {
  bytes.resize(bytes.size() + size);
  put_big_endian(bytes, bytes.size() - size, size, value);
  return *this;
}

Recorder& Recorder::address(const Address& value, std::span<const Address> pool) {
  const auto found = std::ranges::find(pool, value);
  if (found != pool.end()) return u8(static_cast<std::uint64_t>(found - pool.begin()));
  return u8(literal).rest(Bytes(value.bytes()).first(address_size(value.family())));
}

Recorder& Recorder::interval(Duration value) {
  return u8(literal).number(static_cast<std::uint32_t>(value.count()), 4);
}

Recorder& Recorder::envelope(const Envelope& value) {
  const Family family = value.source.family();
  return u8((family == Family::ipv6 ? 1U : 0U) | (value.router_alert ? 2U : 0U))
      .address(value.source, node_pool(family))
      .address(value.destination, destination_pool(family))
      .u8(value.protocol)
      .u8(value.hop_limit);
}

}  // namespace msnip::fuzz
