// The tags that a switch chip and its host exchange (Linux's DSA). Each port is a link, as it is an
// interface to the host.

#include <bit>

#include "replay/link/layers.hpp"

namespace msnip::layers {
namespace {

constexpr std::size_t addresses_size = 12;
constexpr std::size_t switch_tag_size = 4;

/// The tag, at the cursor, names the port that the frame came from, or those that it goes to.
void enter_broadcom_port(Cursor& cursor) {
  const bool to_switch = cursor.u8(0) >> 5U == 1;
  const unsigned ports = cursor.u16(2) & 0x1ffU;
  // Without a port, the switch looks for one itself.
  if (to_switch && ports == 0) return;
  const auto port = to_switch ? static_cast<unsigned>(std::countr_zero(ports)) : ports & 0x1fU;
  cursor.enter({Passage::Kind::port, port});
}

Next type_behind_tag(Cursor& cursor) {
  return after(cursor, switch_tag_size + 2, by_type_or_length(cursor.u16(switch_tag_size)));
}

Next broadcom_tag(Cursor& cursor) {
  if (!cursor.has(switch_tag_size + 2)) return Outcome::too_short;
  enter_broadcom_port(cursor);
  return type_behind_tag(cursor);
}

/// It takes the place of a VLAN tag, if the frame had one.
Next marvell_tag(Cursor& cursor) {
  constexpr unsigned ports_per_chip = 32;
  if (!cursor.has(switch_tag_size + 2)) return Outcome::too_short;
  cursor.enter(
      {Passage::Kind::port, (cursor.u8(0) & 0x1fU) * ports_per_chip + (cursor.u8(1) >> 3U)});
  const unsigned vlan = cursor.u16(2) & 0xfffU;
  if ((cursor.u8(0) & 0x20U) != 0 && vlan != 0) cursor.enter({Passage::Kind::vlan, vlan});
  return type_behind_tag(cursor);
}

/// Takes Ethernet's addresses off, and `more` bytes.
Next behind_addresses(Cursor& cursor, std::size_t more, Next next) {
  if (cursor.has(addresses_size)) cursor.station = cursor.mac(6);
  return after(cursor, addresses_size + more, next);
}

}  // namespace

Next broadcom(Cursor& cursor) { return behind_addresses(cursor, 0, broadcom_tag); }

Next broadcom_in_front(Cursor& cursor) {
  if (cursor.has(switch_tag_size)) enter_broadcom_port(cursor);
  return after(cursor, switch_tag_size, ethernet);
}

Next marvell(Cursor& cursor) { return behind_addresses(cursor, 0, marvell_tag); }

Next marvell_with_type(Cursor& cursor) { return behind_addresses(cursor, 4, marvell_tag); }

Next marvell_behind_type(Cursor& cursor) { return after(cursor, 2, marvell_tag); }

}  // namespace msnip::layers
