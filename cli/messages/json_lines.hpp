#pragma once

// Messages as JSON Lines, and back.

#include <string>
#include <string_view>

#include "cli/input/value.hpp"
#include "msnip/wire/codec.hpp"
#include "replay/frames.hpp"

namespace msnip::cli {

/// One line, with its newline. Encoding it gives the packet's payload again, byte for byte.
/// `file` is left out if it is empty.
std::string json_line(const Packet& packet, const Decoded& message, const CodePoints& code_points,
                      std::string_view file);

/// A datagram that a line describes.
struct Crafted {
  std::optional<Time> time;
  Outgoing datagram;
  Framing framing;
  std::size_t missing = 0;  ///< bytes after the payload, which the capture is to leave out
};

/// `revisions` chooses the layout where the line does not. Throws Error.
Crafted craft(const Value& line, const CodePoints& code_points = {},
              Revisions revisions = revisions::all);

}  // namespace msnip::cli
