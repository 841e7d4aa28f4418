#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "msnip/wire/address.hpp"

namespace msnip {

/// The input cannot be read beyond this point. The text says why, without naming the file.
class Unreadable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Whoever watched the progress wants no more.
class Interrupted : public std::exception {};

/// A stream of bytes, seen through a window so that records are parsed where they lie.
class Input {
 public:
  /// Fills the start of a buffer and says how much of it, which is 0 only at the end.
  using Read = std::function<std::size_t(std::span<std::uint8_t>)>;
  /// Hears how many more bytes have been read. Returning false throws Interrupted.
  using Progress = std::function<bool(std::uint64_t)>;

  explicit Input(Read read) : read_(std::move(read)) {}
  /// Views bytes that someone else owns.
  explicit Input(Bytes all) : window_(all) {}
  /// "-" is standard input. Throws Unreadable.
  static Input open(const std::string& path, Progress progress = {});

  // A copy's window would view the original's buffer.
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
  void consume(std::size_t size) { window_ = window_.subspan(size); }
  /// Passes over any number of bytes. False if the input ends first.
  bool skip(std::size_t size);

 private:
  void refill(std::size_t size);

  Read read_;
  std::vector<std::uint8_t> buffer_;
  Bytes window_;
};

}  // namespace msnip
