#pragma once

// Messages as text for a person.

#include <string>
#include <string_view>

#include "msnip/wire/codec.hpp"

namespace msnip::cli {

/// One line, with its newline. Times count from `start`. `file` is left out if it is empty.
std::string text_line(const Packet& packet, const Decoded& message, Time start,
                      std::string_view file);

/// A line for the IP headers, and one for each field with its offset.
std::string field_lines(const Datagram& datagram, const Decoded& message,
                        const DecodeOptions& options);

}  // namespace msnip::cli
