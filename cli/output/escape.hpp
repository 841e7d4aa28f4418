#pragma once

// Names and comments come from anywhere. These keep them text.

#include <string>
#include <string_view>

namespace msnip::cli {

/// Valid UTF-8 in one line: control characters, the marks that reverse text and stray bytes become
/// escapes such as \x1b.
std::string printable(std::string_view text);

/// printable(), for the content or an attribute of XML or HTML.
std::string markup(std::string_view text);

/// One printable word that bash reads back as `text`.
std::string shell_word(std::string_view text);

/// In double quotes. It reads back as `text`, but for stray bytes, which become U+FFFD.
std::string json_string(std::string_view text);

}  // namespace msnip::cli
