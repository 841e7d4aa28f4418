#pragma once

#include "msnip/wire/dwr.hpp"
#include "src/wire/reader.hpp"

namespace msnip::wire {

inline constexpr std::size_t udp_header_size = 8;
inline constexpr std::size_t udp_length_offset = 4;

template <class Io>
void layout(Io& io, DwrItem& item) {
  if constexpr (Io::reading) {
    // The first byte tells the forms apart: options end at 223, and 240 to 254 mean nothing.
    const unsigned first = io.unread().empty() ? 0 : io.unread().front();
    if (first == 0xff) {
      item.group = Address::v6(0, 0);
    } else if (first >= 0xf0) {
      io.reject(Field::item);
    } else if (first >= 0xe0) {
      item.group = Address::v4(0);
    }
  }
  if (item.group) {
    io.address(Field::group, *item.group, item.group->family());
    return;
  }
  io.number(Field::option_type, item.option);
  io.number(Field::flags, item.flags);
  io.block(item.length, {.scale = 4}, [&] { io.rest(Field::option_data, item.data); });
}

/// In UDP this starts at the UDP header, and `port` is its destination port.
void layout(auto& io, Dwr& dwr, std::uint16_t port) {
  if (dwr.format == DwrFormat::udp) {
    io.derived(Field::source_port, dwr.source_port, port);
    io.fixed(Field::destination_port, port, 2);
    io.derived(Field::length, dwr.udp_length, 0);
    io.checksum();
    io.number(Field::reserved, dwr.reserved, 3);
    io.number(Field::dwr_type, dwr.type);
  } else {
    io.number(Field::dwr_type, dwr.type);
    io.checksum();
  }

  if (dwr.format == DwrFormat::dwr_00) {
    io.number(Field::response_time, dwr.response_time);
    io.number(Field::reserved, dwr.reserved, 2);
  } else if (dwr.type == DwrType::query) {
    io.number(Field::response_time, dwr.response_time);
    io.number(Field::query_interval, dwr.query_interval);
    io.number(Field::robustness, dwr.robustness);
    if (dwr.format == DwrFormat::udp) {
      io.number(Field::reserved, dwr.query_reserved, 3);
      io.number(Field::priority, dwr.priority);
    }
  }
  io.list_to_end(Field::item, dwr.items);
}

}  // namespace msnip::wire
