#include "replay/capture/record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "replay/limits.hpp"

namespace msnip {

void throw_cut_inside(const char* what) {
  throw CutShort(fmt::format("the file is cut short in the middle of {}", what));
}

void throw_oversized(std::size_t size) {
  throw CaptureLimit(
      fmt::format("a record claims {} bytes and the limit is {}; the file may be damaged", size,
                  capture_limits::packet_bytes));
}

std::uint64_t add_counts(std::uint64_t a, std::uint64_t b) {
  constexpr std::uint64_t ceiling = std::uint64_t{1} << 52U;
  return std::min(std::min(a, ceiling) + std::min(b, ceiling), ceiling);
}

}  // namespace msnip
