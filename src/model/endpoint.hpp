#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "msnip/model/router.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip {

/// An address on one of a machine's ports, and the revision that it speaks there.
struct Endpoint {
  Port port = 0;
  Address address;
  Revision revision = Revision::magma_06;
  CodePoints code_points;

  [[nodiscard]] Family family() const { return address.family(); }
  /// Nobody owns the unspecified address.
  [[nodiscard]] bool owns(const Address& other) const {
    return other == address && !other.is_unspecified();
  }
  [[nodiscard]] bool speaks(Revisions trait) const { return trait.overlaps(revision); }
  [[nodiscard]] DiscoveryFormat discovery_format() const {
    return speaks(revisions::rfc4286) ? DiscoveryFormat::rfc4286 : DiscoveryFormat::draft;
  }

  /// Nothing if the datagram is its own, of another IP family or protocol, or has to be dropped.
  [[nodiscard]] std::optional<Decoded> accept(const Datagram& datagram) const;

  /// Sends to `destination`, or else to the message's well-known group.
  void send(Context& context, const Message& message,
            const std::optional<Address>& destination = std::nullopt) const;

  /// The pause before the next of `robustness` copies of a message.
  [[nodiscard]] Duration repeat_gap(Context& context, unsigned robustness, Duration interval) const;
};

inline constexpr std::size_t ethernet_mtu = RouterInterface{}.mtu;

/// How many bytes a link leaves for a message behind the IP headers and Router Alert.
constexpr std::size_t message_room(Family family, std::size_t mtu) {
  return mtu - (family == Family::ipv4 ? 20 + 4 : 40 + 8);
}

/// Cuts `items` into runs of at most `most`, one for each message.
template <class T>
std::vector<std::span<const T>> in_parts(std::span<const T> items, std::size_t most) {
  std::vector<std::span<const T>> parts;
  for (; !items.empty(); items = items.subspan(parts.back().size())) {
    parts.push_back(items.first(std::min(most, items.size())));
  }
  return parts;
}

/// For a field that counts whole seconds.
template <class Field>
constexpr Field in_seconds(Duration duration) {
  return static_cast<Field>(std::chrono::ceil<std::chrono::seconds>(duration).count());
}

}  // namespace msnip
