#pragma once

#include <chrono>
#include <cstdint>

namespace msnip::cli {

/// A line on standard error that shows a long run advancing, if that is a terminal. It is wiped
/// at the end.
class Progress {
 public:
  Progress();
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void show(std::uint64_t bytes, std::uint64_t frames);

 private:
  std::chrono::steady_clock::time_point due_;
  bool shown_ = false;
};

}  // namespace msnip::cli
