#pragma once

// Every layout, and the one way into them.

#include "msnip/wire/codec.hpp"
#include "src/wire/discovery_layout.hpp"
#include "src/wire/dwr_layout.hpp"
#include "src/wire/evidence_layout.hpp"
#include "src/wire/msnip_layout.hpp"
#include "src/wire/types.hpp"

namespace msnip::wire {

/// A whole IP payload, from its first byte.
void message_layout(auto& io, Body& body, std::uint16_t type, std::uint16_t dwr_port) {
  std::visit(Overloaded{[&](Dwr& dwr) {
                          if (dwr.format != DwrFormat::udp) io.fixed(Field::type, type, 1);
                          layout(io, dwr, dwr_port);
                        },
                        [&](auto& message) {
                          io.fixed(Field::type, type, 1);
                          layout(io, message);
                        }},
             body);
}

}  // namespace msnip::wire
