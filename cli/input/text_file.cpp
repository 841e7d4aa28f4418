#include "cli/input/text_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>

#include "cli/error.hpp"

namespace msnip::cli {

TextFile::TextFile(const std::string& path) : name_(path == "-" ? "standard input" : path) {
  if (path == "-") {
    file_ = {stdin, [](std::FILE*) { return 0; }};
  } else {
    file_.reset(std::fopen(path.c_str(), "rb"));
  }
  if (!file_) throw Error(name_ + ": " + std::strerror(errno));
}

TextFile::TextFile(std::string name, std::string_view bytes)
    : name_(std::move(name)), bytes_(bytes) {}

std::string TextFile::place() const { return fmt::format("{}:{}", name_, line_); }

std::optional<std::string> TextFile::line() {
  if (encoding_ == Encoding::unknown) detect_encoding();
  ++line_;
  int unit = next_unit();
  if (after_cr_ && unit == '\n') unit = next_unit();
  if (unit == EOF) return std::nullopt;
  std::string text;
  for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit()) {
    if (unit == 0) throw Error(place() + ": this is not a text file");
    if (text.size() >= max_line) {
      throw Error(fmt::format("{}: the line is over the limit of {} MiB", place(), max_line >> 20));
    }
    if (encoding_ == Encoding::utf8 || unit < 0x80) {
      text += static_cast<char>(unit);
    } else {
      append_utf16(text, unit);
    }
  }
  after_cr_ = unit == '\r';
  // Files that were joined have a mark on a later line too.
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  return text;
}

int TextFile::next_byte() {
  int byte = EOF;
  if (!peeked_.empty()) {
    byte = static_cast<unsigned char>(peeked_.front());
    peeked_.erase(0, 1);
  } else if (!bytes_.empty()) {
    byte = static_cast<unsigned char>(bytes_.front());
    bytes_.remove_prefix(1);
  } else if (file_) {
    byte = getc_unlocked(file_.get());
    if (byte == EOF && std::ferror(file_.get()) != 0) {
      throw Error(name_ + ": " + std::strerror(errno));
    }
  }
  return byte;
}

int TextFile::next_unit() {
  const int first = next_byte();
  if (first == EOF || encoding_ == Encoding::utf8) return first;
  const int second = next_byte();
  if (second == EOF) throw Error(place() + ": the file ends inside a UTF-16 character");
  return encoding_ == Encoding::utf16_big ? first * 256 + second : second * 256 + first;
}

/// Without a mark, UTF-16 shows by the zero byte of its first character, which is ASCII.
void TextFile::detect_encoding() {
  std::string start;
  for (int byte = 0; start.size() < 2 && (byte = next_byte()) != EOF;) {
    start += static_cast<char>(byte);
  }
  encoding_ = Encoding::utf8;
  if (start.size() == 2) {
    if (start == "\xff\xfe" || start[1] == 0) encoding_ = Encoding::utf16_little;
    if (start == "\xfe\xff" || start[0] == 0) encoding_ = Encoding::utf16_big;
  }
  peeked_ = start;
}

void TextFile::append_utf16(std::string& text, int unit) {
  auto code = static_cast<unsigned>(unit);
  if (code >> 11U == 0x1b) {
    const auto low = static_cast<unsigned>(next_unit());
    if (code >> 10U != 0x36 || low >> 10U != 0x37) throw Error(place() + ": this is not UTF-16");
    code = 0x10000 + ((code & 0x3ffU) << 10U) + (low & 0x3ffU);
  }
  unsigned following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xff80U >> following | code >> (6 * following));
  while (following-- > 0) text += static_cast<char>(0x80U | (code >> (6 * following) & 0x3fU));
}

}  // namespace msnip::cli
