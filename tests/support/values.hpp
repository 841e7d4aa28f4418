#pragma once

// Short ways to write addresses, bytes and times in tests, and to print them when one fails.

#include <ostream>
#include <string_view>
#include <vector>

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip {

using namespace std::chrono_literals;

Address ip(std::string_view text);
Prefix prefix(std::string_view text);

/// From hexadecimal digits, with any spaces between them.
std::vector<std::uint8_t> unhex(std::string_view digits);

std::ostream& operator<<(std::ostream& out, const Address& address);
std::ostream& operator<<(std::ostream& out, const Prefix& block);
std::ostream& operator<<(std::ostream& out, const Revisions& set);

}  // namespace msnip
