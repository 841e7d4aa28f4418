#include "cli/output/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>

namespace msnip::cli {

using namespace std::chrono_literals;

Progress::Progress()
    : due_(isatty(STDERR_FILENO) != 0 ? std::chrono::steady_clock::now() + 500ms
                                      : std::chrono::steady_clock::time_point::max()) {}

Progress::~Progress() {
  if (shown_) std::fputs("\r\x1b[K", stderr);
}

void Progress::show(std::uint64_t bytes, std::uint64_t frames) {
  const auto now = std::chrono::steady_clock::now();
  if (now < due_) return;
  due_ = now + 100ms;
  shown_ = true;
  const auto line = fmt::format("\rRead {} MiB, {} frames. Ctrl-C gives the verdict so far.\x1b[K",
                                bytes >> 20U, frames);
  std::fputs(line.c_str(), stderr);
}

}  // namespace msnip::cli
