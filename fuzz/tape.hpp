#pragma once

// Structure for a fuzzer's bytes. A Tape reads values from them, and a Recorder writes the bytes
// that give those values, which is how seeds are made.

#include <cstdint>
#include <iterator>

#include "fuzz/harness.hpp"
#include "msnip/wire/datagram.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip::fuzz {

/// Any bytes are valid. Past the end every number is zero.
class Tape {
 public:
  explicit Tape(Bytes bytes) : rest_(bytes) {}

  [[nodiscard]] bool ended() const { return rest_.empty(); }

  std::uint8_t u8() { return static_cast<std::uint8_t>(number(1)); }
  std::uint16_t u16() { return static_cast<std::uint16_t>(number(2)); }
  std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }
  bool flag() { return u8() % 2 != 0; }
  auto pick(const auto& pool) { return pool[u8() % std::size(pool)]; }

  /// A length, and that many bytes.
  Bytes chunk() { return take(u16()); }
  Bytes rest() { return take(rest_.size()); }

  // Mostly from small pools, so that messages meet each other and timers hit their edges.
  Address node(Family family);
  Address group(Family family);
  Duration interval();
  Revisions revisions();
  Envelope envelope();

 private:
  Bytes take(std::size_t size);
  std::uint64_t number(std::size_t size);
  Address address(Family family, std::span<const Address> pool);

  Bytes rest_;
};

struct Recorder {
  Recorder& u8(std::uint64_t value) { return number(value, 1); }
  Recorder& u16(std::uint64_t value) { return number(value, 2); }
  Recorder& chunk(Bytes value) { return u16(value.size()).rest(value); }
  Recorder& rest(Bytes value);
  Recorder& interval(Duration value);
  Recorder& envelope(const Envelope& value);

  Buffer bytes;

 private:
  Recorder& number(std::uint64_t value, std::size_t size);
  Recorder& address(const Address& value, std::span<const Address> pool);
};

/// Whether bit `index` of `flags` is set.
constexpr bool bit(unsigned flags, unsigned index) { return (flags >> index & 1U) != 0; }

inline std::string_view as_text(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Buffer as_bytes(std::string_view text) { return {text.begin(), text.end()}; }

}  // namespace msnip::fuzz
