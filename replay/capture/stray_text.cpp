#include "replay/capture/stray_text.hpp"

#include <algorithm>
#include <charconv>

#include "replay/capture/record.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

/// The sum of the numbers in lines such as "3 packets dropped by kernel".
std::uint64_t drops_stated_in(std::string_view text) {
  std::uint64_t sum = 0;
  for (const std::string_view words : {" packets dropped by ", " packet dropped by "}) {
    for (auto at = text.find(words); at != std::string_view::npos; at = text.find(words, at + 1)) {
      const std::size_t digits = text.substr(0, at).find_last_not_of("0123456789") + 1;
      std::uint64_t count = 0;
      std::from_chars(text.data() + digits, text.data() + at, count);
      sum = add_counts(sum, count);
    }
  }
  return sum;
}

/// Its printable ASCII, and not too much of it.
std::string first_line_of(std::string_view text) {
  constexpr std::size_t longest = 40;
  text.remove_prefix(std::min(text.find_first_not_of("\r\n"), text.size()));
  std::string line(text.substr(0, text.find_first_of("\r\n")));
  std::erase_if(line, [](unsigned char c) { return c < ' ' || c > '~'; });
  return line.size() > longest ? line.substr(0, longest) + "..." : line;
}

}  // namespace

StrayText::Run StrayText::ahead(Input& input, const std::function<bool(Bytes)>& resumes) {
  constexpr std::size_t longest = 64 << 10U;
  constexpr std::size_t header_size = 24;
  constexpr std::size_t more_than_chance = 8;
  Run run;
  Bytes bytes = input.peek(1);
  for (std::size_t size = 1; size <= std::min(bytes.size(), longest) && is_text(bytes[size - 1]);
       ++size) {
    if (bytes.size() < size + header_size) bytes = input.peek(size + size / 4 + header_size);
    const Bytes rest = bytes.subspan(size);
    const std::uint8_t last = bytes[size - 1];
    // A counter that is rewritten in place may end in a space.
    const bool line_ends = last == '\n' || last == '\r' || last == ' ';
    if (begins_capture(rest) || (rest.empty() && (line_ends || size >= more_than_chance))) {
      return {0, size};
    }
    if (line_ends && resumes(rest)) run.size = size;
  }
  return run;
}

std::vector<StrayText::Run> StrayText::closing_lines(Bytes bytes) {
  constexpr std::size_t longest_start = 32;  // such as "tcpdump: 1234"
  constexpr std::size_t longest_rest = 256;
  const std::size_t word = characters(bytes).find(" packet");
  std::vector<Run> runs;
  if (word == std::string_view::npos) return runs;
  const std::size_t last = std::min(bytes.size(), word + longest_rest);
  for (std::size_t end = word; end < last && is_text(bytes[end]); ++end) {
    if (bytes[end] != '\n') continue;
    for (std::size_t at = word; at > 0 && word - at < longest_start && is_text(bytes[at - 1]);
         --at) {
      runs.push_back({at - 1, end + 2 - at});
    }
  }
  return runs;
}

bool StrayText::remove(Input& input, Run run) {
  if (run.size == 0) return false;
  const std::string_view text = characters(input.peek(run.at + run.size).subspan(run.at, run.size));
  if (first_line_.empty()) first_line_ = first_line_of(text);
  size_ += run.size;
  dropped_ = add_counts(dropped_, drops_stated_in(text));
  input.erase(run.at, run.size);
  return true;
}

std::string StrayText::warning() const {
  return fmt::format("{} of text that is no part of the capture left out (\"{}\")",
                     counted(size_, "byte"), first_line_);
}

}  // namespace msnip
