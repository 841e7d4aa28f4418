#pragma once

#include <sys/types.h>

#include <array>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <thread>

#include "msnip/wire/address.hpp"

namespace msnip {

/// Small enough to stay in the processor's cache, and aligned as the kernel copies fastest.
struct alignas(4096) FileBlock {
  static constexpr std::size_t size = 128 << 10U;
  std::array<std::uint8_t, size> bytes;
};

/// Reads the blocks of a regular file before they are wanted. The kernel's copy takes longer than
/// judging data does, so a second thread makes it, and the caller joins in where it would wait.
class ReadAhead {
 public:
  /// Reads from `offset` on, and leaves the descriptor's own position alone.
  ReadAhead(int descriptor, off_t offset);
  ~ReadAhead();
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;

  /// The next block, which lasts until the next call. It is empty if it could not be read whole,
  /// for whatever reason; an ordinary read from there will tell.
  Bytes next();

 private:
  enum class State : std::uint8_t { pending, whole, lacking };
  static constexpr std::size_t slots = 8;
  using Lock = std::unique_lock<std::mutex>;

  [[nodiscard]] bool has_room() const { return begun_ < current_ + slots; }
  void read_one(Lock& lock);
  void help();

  int descriptor_;
  off_t offset_;
  std::unique_ptr<std::array<FileBlock, slots>> blocks_;

  std::mutex mutex_;  // of what follows
  std::condition_variable changed_;
  std::array<State, slots> states_{};
  std::size_t begun_ = 0;    // the blocks before this one are read, or being read
  std::size_t current_ = 0;  // the block that the caller has, or waits for
  std::size_t wanted_ = 0;   // by the next call
  bool ending_ = false;

  std::thread helper_;
};

}  // namespace msnip
