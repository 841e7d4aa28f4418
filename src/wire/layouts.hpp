#pragma once

// Every layout, and the one way into them.

#include "msnip/wire/codec.hpp"
#include "src/wire/discovery_layout.hpp"
#include "src/wire/dwr_layout.hpp"
#include "src/wire/evidence_layout.hpp"
#include "src/wire/message_type.hpp"
#include "src/wire/msnip_layout.hpp"

namespace msnip::wire {

/// A whole IP payload, from its first byte.
template <class T>
void message_layout(auto& io, T& body, std::uint16_t type, std::uint16_t dwr_port) {
  if constexpr (std::is_same_v<T, Dwr>) {
    if (body.format != DwrFormat::udp) io.fixed(Field::type, type, 1);
    layout(io, body, dwr_port);
  } else {
    io.fixed(Field::type, type, 1);
    layout(io, body);
  }
}

}  // namespace msnip::wire
