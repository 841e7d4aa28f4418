#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "msnip/wire/datagram.hpp"

namespace msnip::cli {

struct TimeSpan {
  Time from = Time::max();
  Time until = Time::min();

  [[nodiscard]] bool contains(Time time) const { return from <= time && time <= until; }
};

/// A bounded series of marks, each with a `time`. It keeps the latest ones until a fault is known,
/// and from then on those around that fault.
template <class M>
struct Track {
  static constexpr std::size_t most_marks = 96;

  std::vector<M> marks;
  TimeSpan whole{Time::min(), Time::max()};  ///< no mark inside this is missing

  [[nodiscard]] bool closed() const { return whole.until != Time::max(); }

  void add(M mark, bool faulty, std::size_t room = most_marks) {
    if (closed()) return;
    if (faulty && marks.size() >= most_marks * 3 / 2) {
      whole.until = mark.time;
      return;
    }
    if (!faulty && marks.size() >= room) {
      marks.erase(marks.begin(), marks.end() - static_cast<std::ptrdiff_t>(room / 2));
      whole.from = marks.front().time;
    }
    marks.push_back(std::move(mark));
  }
};

}  // namespace msnip::cli
