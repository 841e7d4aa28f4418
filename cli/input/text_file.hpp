#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace msnip::cli {

/// Reads lines as UTF-8, however an editor saved them: with a byte-order mark, as UTF-16, or with
/// CRLF or CR. Failures throw Error.
class TextFile {
 public:
  static constexpr std::size_t max_line = 4 << 20;

  /// "-" is standard input.
  explicit TextFile(const std::string& path);
  /// Reads `bytes`, which must outlive it, as if they were the file `name`.
  TextFile(std::string name, std::string_view bytes);

  /// Without its ending. Nothing at the end of the file.
  std::optional<std::string> line();

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Such as "lab.toml:3", for the line last read.
  [[nodiscard]] std::string place() const;

 private:
  enum class Encoding : std::uint8_t { unknown, utf8, utf16_little, utf16_big };

  int next_byte();
  int next_unit();
  void detect_encoding();
  void append_utf16(std::string& text, int unit);

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::string_view bytes_;
  std::string peeked_;
  Encoding encoding_ = Encoding::unknown;
  std::size_t line_ = 0;
  bool after_cr_ = false;
};

}  // namespace msnip::cli
