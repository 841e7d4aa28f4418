#pragma once

// Multicast router discovery, and the part of Neighbor Discovery that stands in for it in IPv6.

#include <cstdint>
#include <optional>

#include "msnip/wire/msnip.hpp"

namespace msnip {

/// Discovery as the IDMR drafts had it, or as RFC 4286 has it.
enum class DiscoveryFormat : std::uint8_t { draft, rfc4286 };

/// A range in the SSM Range option, with only the bytes that its mask needs.
struct CompactRange : Range {};
/// A range in idmr-01's SSM Range option, which always takes five bytes.
struct FixedRange : Range {};

struct DiscoveryOption {
  enum class Kind : std::uint8_t { other, query_interval, robustness, operation, ssm_range };

  Kind kind = Kind::other;
  std::uint8_t type = 0;  ///< encoded for Kind::other only; the other kinds take their code point
  std::optional<std::uint8_t> length;
  std::optional<std::uint16_t> number;  ///< the query interval or the robustness
  List<CompactRange> compact_ranges;
  List<FixedRange> fixed_ranges;
  Bytes data;     ///< whatever else the option holds
  Bytes padding;  ///< zero bytes before the option

  bool operator==(const DiscoveryOption& other) const;
};

struct Advertisement {
  DiscoveryFormat format = DiscoveryFormat::rfc4286;
  std::uint8_t interval = 0;           ///< seconds
  std::uint16_t query_interval = 0;    ///< RFC 4286 only
  std::uint16_t robustness = 0;        ///< RFC 4286 only
  std::uint16_t unused = 0;            ///< draft only
  std::optional<std::uint16_t> count;  ///< draft only
  List<DiscoveryOption> options;

  bool operator==(const Advertisement&) const = default;
};

struct Solicitation {
  DiscoveryFormat format = DiscoveryFormat::rfc4286;
  std::uint8_t reserved = 0;

  bool operator==(const Solicitation&) const = default;
};

struct Termination {
  DiscoveryFormat format = DiscoveryFormat::rfc4286;
  std::uint8_t reserved = 0;

  bool operator==(const Termination&) const = default;
};

struct NdOption {
  bool operation = false;              ///< whether it is the MSNIP Operation option
  std::uint8_t type = 0;               ///< encoded for the other options only
  std::optional<std::uint8_t> length;  ///< units of 8 bytes; 0 takes up two bytes
  Bytes data;

  bool operator==(const NdOption& other) const;
};

/// The Router Advertisement of RFC 4861.
struct NdAdvertisement {
  std::uint8_t code = 0;
  std::uint8_t hop_limit = 0;
  std::uint8_t flags = 0;
  std::uint16_t lifetime = 0;  ///< seconds
  std::uint32_t reachable_time = 0;
  std::uint32_t retransmit_time = 0;
  List<NdOption> options;

  bool operator==(const NdAdvertisement&) const = default;
};

}  // namespace msnip
