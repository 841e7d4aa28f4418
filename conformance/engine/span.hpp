#pragma once

#include <algorithm>

#include "msnip/wire/datagram.hpp"

namespace msnip::conformance {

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

}  // namespace msnip::conformance
