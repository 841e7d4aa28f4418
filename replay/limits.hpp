#pragma once

// How much of anything the capture side takes before it gives up.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

namespace msnip {

namespace capture_limits {
inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

inline constexpr std::size_t packet_bytes = mebibyte;
inline constexpr std::size_t interfaces = 65'536;
inline constexpr std::size_t links = 100'000;
inline constexpr unsigned tunnel_depth = 8;
inline constexpr unsigned headers = 64;  ///< in one frame
inline constexpr std::size_t pending_datagrams = 16'384;
inline constexpr std::size_t pending_bytes = 16 * mebibyte;
/// A file that expands beyond both of these is taken for a decompression bomb.
inline constexpr std::uint64_t expanded_bytes = 256 * mebibyte;
inline constexpr std::uint64_t expansion_ratio = 800;
}  // namespace capture_limits

/// A sum of counts that a file claims, which stays far from overflow whatever they are.
constexpr std::uint64_t add_counts(std::uint64_t a, std::uint64_t b) {
  constexpr std::uint64_t ceiling = std::uint64_t{1} << 52U;
  return std::min(std::min(a, ceiling) + std::min(b, ceiling), ceiling);
}

/// The input is past one of capture_limits. The text says which.
class CaptureLimit : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace msnip
