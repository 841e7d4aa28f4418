#pragma once

// Finds one link that shows as several, as when a tap gives each direction an interface of its own.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "replay/link/link_table.hpp"
#include "replay/link/survey.hpp"

namespace msnip {

/// Links that are, or may be, parts of one.
struct Split {
  enum class Kind : std::uint8_t {
    clear,      ///< each has one side of the same conversation
    tangled,    ///< one answers another, but they do not fit together as one link
    unordered,  ///< one answers another, but they follow each other in the file
    possible,   ///< nothing is answered across them, but each has what the other lacks
  };

  Kind kind = Kind::clear;
  std::vector<LinkId> links;
  Address asker;
  Address answerer;
  std::size_t messages = 0;  ///< of which each part lacks some; none if it is only possible

  /// The names of all the places that it has.
  [[nodiscard]] std::vector<std::string> parts(const LinkTable& table) const;
  /// Such as "192.0.2.1 answers 192.0.2.10 across them".
  [[nodiscard]] std::string evidence() const;
};

std::vector<Split> find_splits(const Survey& survey, const LinkTable& links);

/// Such as "eth0" and "eth1", in quotes. Of a great many it gives the first few.
std::string listed_links(const std::vector<std::string>& names);

/// A warning of a split that was not joined, with the remedy.
std::string describe(const Split& split, const LinkTable& links);

}  // namespace msnip
