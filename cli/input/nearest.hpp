#pragma once

#include <span>
#include <string>
#include <string_view>

namespace msnip::cli {

/// In double quotes, on one line, and cut if it is long.
std::string quote(std::string_view text);

/// Of ASCII's letters.
std::string lower_case(std::string_view text);

/// Whether `word` could be a slip of the fingers for `name`.
bool resembles(std::string_view word, std::string_view name);

/// The name that `word` is most like. `names` must not be empty.
const std::string& nearest(std::string_view word, std::span<const std::string> names);

/// Such as: ; did you mean "robustness"? Empty if no name is near.
std::string suggestion(std::string_view word, std::span<const std::string> names);

/// Such as: unknown key "robustnes"; did you mean "robustness"?
std::string unknown(std::string_view noun, std::string_view word,
                    std::span<const std::string> names);

}  // namespace msnip::cli
