#pragma once

#include <deque>
#include <utility>

namespace msnip::cli {

/// Lets the kernel back the heap with huge pages, if it will. With many hosts, page faults
/// otherwise take more than half of a run. Memory that is freed is then kept for the process, so
/// this is for commands that end with their input.
void prefer_huge_pages();

/// An object that is never destroyed. The end of the process frees 100,000 hosts much faster.
template <class T, class... Args>
T& make_lasting(Args&&... args) {
  static auto* const kept = new std::deque<T>;
  return kept->emplace_back(std::forward<Args>(args)...);
}

}  // namespace msnip::cli
