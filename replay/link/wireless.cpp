// IEEE 802.11, and the radiotap header in front of it.

#include <algorithm>

#include "replay/link/layers.hpp"

namespace msnip::layers {
namespace {

constexpr std::size_t aligned(std::size_t size, std::size_t unit) {
  return (size + unit - 1) / unit * unit;
}

bool snap_header_at(const Cursor& cursor, std::size_t at) {
  return cursor.has(at + 4) && cursor.u32(at) == 0xaaaa0300;
}

/// The two bytes that begin every frame.
struct FrameControl {
  std::uint8_t kind;
  std::uint8_t flags;

  /// Of version 0 and type Data, and not one of the subtypes without a body.
  [[nodiscard]] bool carries_data() const { return (kind & 0x4fU) == 0x08; }
  [[nodiscard]] bool has_qos() const { return (kind & 0x80U) != 0; }
  [[nodiscard]] bool from_ds() const { return (flags & 0x02U) != 0; }
  [[nodiscard]] bool four_addresses() const { return (flags & 0x03U) == 0x03; }
  [[nodiscard]] bool is_retry() const { return (flags & 0x08U) != 0; }
  [[nodiscard]] bool is_protected() const { return (flags & 0x40U) != 0; }
  [[nodiscard]] bool has_ht_control() const { return has_qos() && (flags & 0x80U) != 0; }

  [[nodiscard]] std::size_t sender_offset() const {
    if (four_addresses()) return 24;
    return from_ds() ? 16 : 10;
  }
  [[nodiscard]] std::size_t qos_offset() const { return four_addresses() ? 30 : 24; }
  [[nodiscard]] std::size_t header_size() const {
    return qos_offset() + (has_qos() ? 2 : 0) + (has_ht_control() ? 4 : 0);
  }
};

/// Some drivers pad the header to a multiple of `alignment`.
Next wireless_frame(Cursor& cursor, std::size_t alignment) {
  if (!cursor.has(2)) return Outcome::too_short;
  const FrameControl control{cursor.u8(0), cursor.u8(1)};
  if (!control.carries_data()) return Outcome::not_ip;
  const std::size_t size = aligned(control.header_size(), alignment);
  if (!cursor.has(size)) return Outcome::too_short;

  const bool later_fragment = (cursor.u8(22) & 0x0fU) != 0;
  if (later_fragment) return Outcome::not_ip;
  const bool aggregate = control.has_qos() && (cursor.u8(control.qos_offset()) & 0x80U) != 0;
  cursor.station = cursor.mac(control.sender_offset());
  cursor.air = AirHeader{cursor.u16(22), control.is_retry(), control.from_ds()};
  cursor.skip(size);

  // A card that decrypts may leave the flag set, and the 8 bytes of the cipher's header too.
  const std::size_t snap_offset = aggregate ? 14 : 0;
  if (control.is_protected() && !snap_header_at(cursor, snap_offset)) {
    if (!snap_header_at(cursor, 8 + snap_offset)) return Outcome::encrypted;
    cursor.skip(8);
  }
  if (aggregate) return Outcome::aggregate;
  return llc;
}

/// The Flags field of a radiotap header of `size` bytes. Only the TSF timer can precede it.
std::uint8_t radiotap_flags(const Cursor& cursor, std::size_t size) {
  const std::uint32_t present = cursor.little32(4);
  if ((present & 2U) == 0) return 0;
  std::size_t at = 8;
  while (at + 4 <= size && (cursor.u8(at - 1) & 0x80U) != 0) at += 4;
  if ((present & 1U) != 0) at = aligned(at, 8) + 8;
  return at < size ? cursor.u8(at) : 0;
}

}  // namespace

Next ieee802_11(Cursor& cursor) { return wireless_frame(cursor, 1); }

Next radiotap(Cursor& cursor) {
  constexpr unsigned padded = 0x20;
  constexpr unsigned bad_fcs = 0x40;
  if (!cursor.has(8)) return Outcome::too_short;
  const std::size_t size = cursor.little16(2);
  if (size < 8) return Outcome::malformed;
  if (!cursor.has(size)) return Outcome::too_short;
  const std::uint8_t flags = radiotap_flags(cursor, size);
  cursor.skip(size);
  const Next next = wireless_frame(cursor, (flags & padded) != 0 ? 4 : 1);
  const bool readable = next.layer != nullptr || next.outcome == Outcome::aggregate;
  return readable && (flags & bad_fcs) != 0 ? Outcome::corrupt : next;
}

std::optional<Cursor> next_subframe(Cursor& aggregate) {
  constexpr std::size_t header_size = 14;
  if (!aggregate.has(header_size)) return std::nullopt;
  const std::size_t size = aggregate.u16(12);
  Cursor subframe = aggregate;
  subframe.station = aggregate.mac(6);
  subframe.skip(header_size);
  subframe.trim(size);
  const std::size_t step = aligned(header_size + size, 4);
  const std::size_t captured = std::min(step, aggregate.payload.size());
  aggregate.skip(captured);
  aggregate.missing -= std::min(step - captured, aggregate.missing);
  return subframe;
}

}  // namespace msnip::layers
