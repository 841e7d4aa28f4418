#pragma once

// Short ways to write DWR messages in tests.

#include <array>
#include <vector>

#include "msnip/wire/codec.hpp"
#include "tests/support/values.hpp"

namespace msnip::dwr_test {

using Items = std::vector<DwrItem>;

inline DwrItem group(std::string_view address) { return {.group = ip(address)}; }

inline DwrItem unknown(std::uint8_t flags) {
  return {.option = static_cast<DwrOptionNumber>(77), .flags = flags};
}

inline constexpr std::array<std::uint8_t, 4> mask_24_bytes{255, 255, 255, 0};
inline constexpr std::array<std::uint8_t, 4> collector_bytes{198, 51, 100, 77};

inline const DwrItem summary_mark{.flags = DwrItem::s_bit};
inline const DwrItem mask_offer{.option = DwrOptionNumber::group_mask};
inline const DwrItem mask_24{.option = DwrOptionNumber::group_mask, .data = mask_24_bytes};
inline const DwrItem unicast{.option = DwrOptionNumber::unicast_reply};
inline const DwrItem unicast_to_collector{.option = DwrOptionNumber::unicast_reply,
                                          .data = collector_bytes};

/// A router on 198.51.100.0/24, and what its Queries state.
struct Peer {
  std::uint8_t host = 1;
  DwrFormat format = DwrFormat::udp;
  std::uint8_t priority = 128;
  std::uint8_t robustness = 2;
  Duration interval = 300s;
  Duration response = 60s;
  bool authenticated = false;

  [[nodiscard]] Address address() const { return Address::v4(0xc6336400U | host); }

  [[nodiscard]] Outgoing query(const Items& items = {}) const { return ask(response, items); }
  [[nodiscard]] Outgoing fast_query(const Items& items) const { return ask(1s, items); }
  [[nodiscard]] Outgoing report(const Items& items) const {
    return send({.type = DwrType::report}, items);
  }
  [[nodiscard]] Outgoing reply(const Peer& to, const Items& items) const {
    return send({.type = DwrType::report}, items, to.address());
  }
  [[nodiscard]] Outgoing leave(const Items& items) const {
    return send({.type = DwrType::leave}, items);
  }
  [[nodiscard]] Outgoing weak_leave(const Items& items) const {
    return send({.type = DwrType::non_authoritative_leave}, items);
  }

  [[nodiscard]] Outgoing send(Dwr message, const Items& items, std::optional<Address> to = {},
                              Bytes trailing = {}) const {
    message.format = format;
    message.items = items;
    Envelope headers = envelope(message, address());
    headers.destination = to.value_or(headers.destination);
    headers.authenticated = authenticated;
    return encode({.body = message, .trailing = trailing}, headers);
  }

 private:
  [[nodiscard]] Outgoing ask(Duration allowed, const Items& items) const {
    return send({.response_time = static_cast<std::uint16_t>(allowed / response_unit(format)),
                 .query_interval = static_cast<std::uint8_t>(interval / dwr_interval_unit),
                 .robustness = robustness,
                 .priority = priority},
                items);
  }
};

inline constexpr Peer collector{77};

}  // namespace msnip::dwr_test
