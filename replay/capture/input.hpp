#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "msnip/wire/address.hpp"

namespace msnip {

/// The input cannot be read beyond this point. The text says why, without naming the file.
class Unreadable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The input ends too soon. What came before is sound.
class CutShort : public Unreadable {
 public:
  using Unreadable::Unreadable;
};

/// The input is damaged in a way that shows late, so what came before may be wrong too.
class Corrupt : public Unreadable {
 public:
  using Unreadable::Unreadable;
};

/// A stream of bytes, seen through a window so that records are parsed where they lie.
class Input {
 public:
  /// Gives the next piece, which lasts until it is called again and is empty only at the end.
  /// Once it has thrown, the input is at its end.
  using Read = std::function<Bytes()>;

  explicit Input(Read read) : read_(std::move(read)) {}
  /// Views bytes that someone else owns.
  explicit Input(Bytes all) : ended_(true), window_(all) {}

  // A copy's window would view the original's seam.
  Input(Input&&) = default;
  Input& operator=(Input&&) = default;

  /// The bytes that come next: at least `size`, unless the input ends first. They last until a
  /// later call needs more than these.
  Bytes peek(std::size_t size) {
    if (window_.size() < size) refill(size);
    return window_;
  }
  /// Whether these bytes come next.
  bool starts_with(std::string_view magic);
  /// Passes over bytes that peek() has shown.
  void consume(std::size_t size) {
    window_ = window_.subspan(size);
    // The next record may lie in another core's cache, and can come while this one is judged.
    constexpr std::size_t cache_line = 64;
    if (window_.size() <= cache_line) return;
    __builtin_prefetch(window_.data());
    __builtin_prefetch(&window_[cache_line]);
  }
  /// Takes out `size` bytes that peek() has shown, behind the first `at`.
  void erase(std::size_t at, std::size_t size);
  /// Passes over any number of bytes. False if the input ends first.
  bool skip(std::size_t size);

 private:
  void refill(std::size_t size);
  /// Reads another piece if the last is used up.
  bool has_rest();

  Read read_;
  bool ended_ = false;
  Bytes window_;                    // on a piece, or on the seam
  Bytes rest_;                      // of the newest piece, beyond the window
  std::vector<std::uint8_t> seam_;  // a copy of what lies across pieces
};

}  // namespace msnip
