#pragma once

// Periodic hosts come round in the same order each time, so the state of the next ones can be on
// its way into the cache while one is judged. That matters once they outgrow the cache, or share it
// with a busy neighbour. GCC drops calls that only prefetch, unless they are inlined.

#include <algorithm>
#include <cstddef>
#include <span>

namespace msnip::conformance {

[[gnu::always_inline]] inline void prefetch_bytes(std::span<const std::byte> bytes) {
  constexpr std::size_t cache_line = 64;
  if (bytes.empty()) return;
  for (std::size_t at = 0; at < bytes.size(); at += cache_line) __builtin_prefetch(&bytes[at]);
  __builtin_prefetch(&bytes.back());
}

[[gnu::always_inline]] inline void prefetch(const auto& object) {
  prefetch_bytes(std::as_bytes(std::span(&object, 1)));
}

/// Only the first few; the processor follows a longer list by itself.
[[gnu::always_inline]] inline void prefetch_items(const auto& items) {
  constexpr std::size_t few = 4;
  prefetch_bytes(std::as_bytes(std::span(items).first(std::min(items.size(), few))));
}

}  // namespace msnip::conformance
