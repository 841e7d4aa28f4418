#include "cli/output/json_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "cli/output/escape.hpp"

namespace msnip::cli {

std::string decimal_seconds(Duration duration) {
  const auto parts = std::lldiv(duration.count(), Duration::period::den);
  auto text = fmt::format("{}{}.{:06}", duration.count() < 0 ? "-" : "", std::llabs(parts.quot),
                          std::llabs(parts.rem));
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name);
  text_ += ": ";
  after_ = After::key;
  return *this;
}

void JsonWriter::value(std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (!std::ranges::all_of(text, is_plain)) return literal(json_string(text));
  literal("\"");
  text_.append(text).push_back('"');
}

void JsonWriter::literal(std::string_view text) {
  if (after_ == After::value) text_ += depth_ <= open_depth_ ? "," : ", ";
  if (after_ != After::key && depth_ <= open_depth_) new_line();
  text_ += text;
  after_ = After::value;
}

void JsonWriter::open(char bracket) {
  literal({&bracket, 1});
  ++depth_;
  after_ = After::opening;
}

void JsonWriter::close(char bracket) {
  if (depth_-- <= open_depth_ && after_ != After::opening) new_line();
  text_ += bracket;
  after_ = After::value;
}

void JsonWriter::new_line() { text_.append("\n").append(2 * depth_, ' '); }

}  // namespace msnip::cli
