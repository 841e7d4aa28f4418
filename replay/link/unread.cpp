#include "replay/link/unread.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>
#include <tuple>

#include "msnip/wire/codec.hpp"
#include "src/wire/checksum.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

/// Whatever the code points are. Of ICMPv6, only signalling has Router Alert.
bool is_signalling(const Datagram& datagram) {
  if (datagram.protocol == ip_protocol::igmp) return true;
  if (datagram.protocol != ip_protocol::icmpv6) {
    return datagram.destination == groups::dwr_queries ||
           datagram.destination == groups::dwr_reports;
  }
  const Protocol protocol = classify(datagram);
  return datagram.router_alert || (protocol != Protocol::other && protocol != Protocol::nd);
}

/// Any one of these signs can be chance, and any can be lacking from a faulty or a cut message.
bool is_no_accident(Bytes header, const Datagram& datagram) {
  const bool ipv4 = datagram.source.family() == Family::ipv4;
  const std::uint16_t pseudo_header = pseudo_header_sum(datagram, datagram.payload.size());
  const std::array signs{
      datagram.router_alert, datagram.destination.is_multicast() || datagram.source.is_link_local(),
      ones_complement_sum(datagram.payload, pseudo_header) == 0xffff,
      ipv4 && ones_complement_sum(header.first(std::size_t{4} * (header[0] & 0x0fU))) == 0xffff};
  return std::ranges::count(signs, true) >= 2;
}

bool begins_with_signalling(Bytes bytes, const layers::Cursor& outer) {
  if (bytes[0] >> 4U != 4 && bytes[0] >> 4U != 6) return false;
  layers::Cursor inner = outer;
  inner.payload = bytes;
  layers::Next next = layers::ip(inner);
  if (next.layer == layers::ip_payload) next = next.layer(inner);
  return next.layer == nullptr && next.outcome == layers::Outcome::datagram &&
         inner.missing <= outer.missing && is_signalling(inner) && is_no_accident(bytes, inner);
}

/// Where in `bytes` a datagram of signalling begins, or null.
const std::uint8_t* find_signalling(Bytes bytes, const layers::Cursor& cursor) {
  constexpr std::size_t deepest = 320;
  struct Landmark {
    std::uint8_t value;
    std::size_t offset;  // from the start of the IP header
  };
  // IPv4's protocol, a DWR group, and IPv6's next header without and with Hop-by-Hop options.
  constexpr auto landmarks = std::to_array<Landmark>(
      {{ip_protocol::igmp, 9}, {224, 16}, {ip_protocol::icmpv6, 6}, {ip_protocol::icmpv6, 40}});
  const std::size_t end = std::min(bytes.size(), deepest);
  for (const auto [value, offset] : landmarks) {
    for (std::size_t at = offset; at < end; ++at) {
      const void* const found = std::memchr(&bytes[at], value, end - at);
      if (found == nullptr) break;
      at = static_cast<std::size_t>(static_cast<const std::uint8_t*>(found) - bytes.data());
      if (begins_with_signalling(bytes.subspan(at - offset), cursor)) return &bytes[at - offset];
    }
  }
  return nullptr;
}

/// The port of the service. Answers may come from it, to a port that a system chose at random.
std::uint16_t service_port(std::uint16_t source, std::uint16_t destination) {
  constexpr std::uint16_t first_random = 32768;
  return source < first_random && destination >= first_random ? source : destination;
}

std::string with_name(std::string text, const char* name) {
  return name != nullptr ? fmt::format("{} ({})", text, name) : std::move(text);
}

const char* name_among(std::initializer_list<std::pair<std::uint16_t, const char*>> names,
                       std::uint16_t number) {
  const auto* const found = std::ranges::find(names, number, [](auto each) { return each.first; });
  return found != names.end() ? found->second : nullptr;
}

}  // namespace

void Unread::frame(const CapturedFrame& frame, Bytes start, const layers::Cursor& cursor,
                   layers::Next end) {
  Kind kind = Kind::other;
  if (end.outcome == layers::Outcome::unknown_link_type) kind = Kind::link_type;
  if (end.outcome == layers::Outcome::unknown_ether_type) kind = Kind::ether_type;
  if (end.outcome == layers::Outcome::unknown_llc) kind = Kind::llc;
  // What was taken for known headers may have been none, so the search begins before them.
  search(count(kind, end.number), frame, start, cursor);
}

void Unread::datagram(const CapturedFrame& frame, const layers::Cursor& cursor) {
  constexpr std::uint16_t sflow = 6343;  // samples of other links' packets
  if (cursor.protocol != ip_protocol::udp) {
    search(count(Kind::ip_protocol, cursor.protocol), frame, cursor.payload, cursor);
  } else if (cursor.has(4) && cursor.u16(2) != sflow) {
    search(count(Kind::udp_port, service_port(cursor.u16(0), cursor.u16(2))), frame, cursor.payload,
           cursor);
  }
}

Unread::Tally& Unread::count(Kind kind, std::uint16_t number) {
  const std::uint32_t key = static_cast<std::uint32_t>(kind) << 16U | number;
  auto known = tallies_.find(key);
  if (known == tallies_.end()) known = tallies_.emplace(key, Tally{kind, number}).first;
  ++known->second.frames;
  return known->second;
}

void Unread::search(Tally& tally, const CapturedFrame& frame, Bytes bytes,
                    const layers::Cursor& cursor) {
  // Most signalling is short and most data long, so long frames are given up on if they show none.
  constexpr std::size_t long_frame = 640;
  constexpr std::uint64_t patience = 256;
  if (bytes.size() > long_frame && tally.frames > patience && tally.signalling == 0) return;
  const std::uint8_t* const found = find_signalling(bytes, cursor);
  if (found == nullptr) return;
  ++signalling_;
  if (tally.signalling++ > 0) return;
  tally.first = frame.number;
  const std::less<const std::uint8_t*> before;
  if (!before(found, frame.bytes.data()) &&
      before(found, frame.bytes.data() + frame.bytes.size())) {
    tally.offset = static_cast<std::size_t>(found - frame.bytes.data());
  }
}

std::string Unread::header_name(const Tally& tally, LinkTypeNames names) {
  const std::uint16_t number = tally.number;
  switch (tally.kind) {
    case Kind::link_type:
      return with_name(fmt::format("of unsupported link type {}", number),
                       names != nullptr ? names(number) : nullptr);
    case Kind::ether_type:
      return with_name(
          fmt::format("of EtherType {:#06x}", number),
          name_among({{0x22f3, "TRILL"}, {0x8903, "FabricPath"}, {0x894f, "NSH"}}, number));
    case Kind::llc:
      return "with an unknown LLC header or switch tag";
    case Kind::ip_protocol:
      return with_name(fmt::format("of IP protocol {}", number),
                       name_among({{50, "ESP"}, {97, "EtherIP"}, {115, "L2TP"}}, number));
    case Kind::udp_port:
      return with_name(
          fmt::format("on UDP port {}", number),
          name_among({{1701, "L2TP"}, {2152, "GTP-U"}, {2268, "AMT"}, {5247, "CAPWAP"}}, number));
    case Kind::other:
      break;
  }
  return "with other headers";
}

std::vector<std::string> Unread::warnings(LinkTypeNames names) const {
  constexpr std::size_t most_named = 8;
  std::vector<Tally> named;
  for (const auto& [key, tally] : tallies_) {
    if (tally.signalling > 0 || tally.kind == Kind::link_type) named.push_back(tally);
  }
  std::ranges::sort(named, [](const Tally& a, const Tally& b) {
    return std::tie(b.signalling, a.kind, a.number) < std::tie(a.signalling, b.kind, b.number);
  });

  std::vector<std::string> lines;
  for (const Tally& tally : std::span(named).first(std::min(named.size(), most_named))) {
    std::string& line = lines.emplace_back(
        fmt::format("{} {} not read", counted(tally.frames, "frame"), header_name(tally, names)));
    if (tally.signalling == 0) continue;
    line +=
        fmt::format(", and IGMP, MLD, MSNIP or DWR seems to be in {} of them: first in frame {}",
                    tally.signalling, tally.first);
    if (tally.offset) line += fmt::format(", behind {}", counted(*tally.offset, "byte"));
  }
  if (named.size() > most_named) {
    lines.push_back(fmt::format("frames with {} not read",
                                counted(named.size() - most_named, "more unknown header")));
  }
  return lines;
}

}  // namespace msnip
