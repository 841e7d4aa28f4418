#pragma once

// The items of a message's list, in the words that its summary uses.

#include <string>

#include "msnip/wire/dwr.hpp"
#include "msnip/wire/msnip.hpp"

namespace msnip {

/// Such as "TRANSMIT 232.1.1.1".
std::string item_text(const Record& record);
/// Such as "232.0.0.0/8".
std::string item_text(const Range& range);
/// Such as "239.1.1.1" or "padding (S)".
std::string item_text(const DwrItem& item);

}  // namespace msnip
