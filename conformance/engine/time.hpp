#pragma once

#include <algorithm>

#include "msnip/wire/datagram.hpp"

namespace msnip::conformance {

using namespace std::chrono_literals;

/// Earlier than any packet, and safe to reckon with.
inline constexpr Time never = Time::min() + Duration::max() / 4 * 3;

/// A stretch of capture time, with both its ends. The default is empty.
struct Span {
  Time from = Time::max();
  Time to = Time::min();

  [[nodiscard]] bool empty() const { return from > to; }
  friend Span operator&(const Span& a, const Span& b) {
    return {std::max(a.from, b.from), std::min(a.to, b.to)};
  }
  /// Whether they share more than an end.
  [[nodiscard]] bool overlaps(const Span& other) const {
    const Span common = *this & other;
    return common.from < common.to;
  }
};

/// How far back the capture shows everything of some kind.
struct Sight {
  Time since = Time::max();  ///< when it began to
  Time gap = never;          ///< the last message of that kind that was cut or in doubt

  [[nodiscard]] bool covers(Time from) const { return since <= from && gap < from; }
};

}  // namespace msnip::conformance
