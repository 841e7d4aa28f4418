#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "replay/capture/input.hpp"

namespace msnip {

/// Text that does not belong in a capture, as `tcpdump -w - >file 2>&1` leaves it there.
class StrayText {
 public:
  /// Some bytes of the input, counted from the next one.
  struct Run {
    std::size_t at = 0;
    std::size_t size = 0;
  };

  /// The text that comes next, if it lasts until the input ends, another capture begins, or a line
  /// ends before bytes that `resumes` accepts. Otherwise its size is 0.
  static Run ahead(Input& input, const std::function<bool(Bytes)>& resumes);
  /// Where in `bytes` tcpdump's closing lines may begin and end. Binary data can look like text, so
  /// the caller has to try each.
  static std::vector<Run> closing_lines(Bytes bytes);

  /// Takes it out of the input. False if its size is 0.
  bool remove(Input& input, Run run);

  [[nodiscard]] bool any() const { return size_ > 0; }
  /// How many packets the text says were dropped.
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }
  [[nodiscard]] std::string warning() const;

 private:
  std::uint64_t size_ = 0;
  std::uint64_t dropped_ = 0;
  std::string first_line_;
};

/// Whether it can be part of a line of text, in any 8-bit encoding.
constexpr bool is_text(std::uint8_t byte) {
  constexpr std::uint8_t escape = 0x1b;
  return (byte >= ' ' && byte != 0x7f) || byte == '\t' || byte == '\n' || byte == '\r' ||
         byte == escape;
}

inline std::string_view characters(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace msnip
