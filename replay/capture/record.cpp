#include "replay/capture/record.hpp"

#include <fmt/format.h>

namespace msnip {

void throw_cut_inside(const char* what) {
  throw CutShort(fmt::format("the file is cut short in the middle of {}", what));
}

void throw_oversized(std::size_t size) {
  throw CaptureLimit(
      fmt::format("a record claims {} bytes and the limit is {}; the file may be damaged", size,
                  capture_limits::packet_bytes));
}

}  // namespace msnip
