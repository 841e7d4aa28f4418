#pragma once

// Finds answers that were captured on another link than their questions.

#include <utility>
#include <vector>

#include "replay/link/link_table.hpp"
#include "replay/link/survey.hpp"

namespace msnip {

/// The length of an IPv4 link's prefix, which a capture does not show.
inline constexpr unsigned usual_subnet = 24;

using Speaker = std::pair<Survey::SideId, Address>;

struct Crossing {
  Speaker asker;
  Speaker answerer;
  bool sure = true;  ///< in time, from a neighbour, and no other side's questions fit as well
};

std::vector<Crossing> find_crossings(const Survey& survey, const LinkTable& links);

inline bool overlap(const Survey::Side& a, const Survey::Side& b) {
  return a.first <= b.last && b.first <= a.last;
}

}  // namespace msnip
