#pragma once

#include <string>
#include <string_view>

#include "cli/input/value.hpp"

namespace msnip::cli {

/// Reads one JSON value, which stands at `place`, such as "edited.jsonl:3". Throws Error.
Value parse_json(std::string_view text, const std::string& place);

}  // namespace msnip::cli
