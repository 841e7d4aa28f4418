#pragma once

// What the groups and options of a message mean (dwr-05, 2.4).

#include <optional>
#include <vector>

#include "msnip/wire/dwr.hpp"

namespace msnip::dwr {

/// What options ask of a router that does not know them. Padding counts as unknown (2.4.3.1).
struct Caveats {
  bool skip = false;     ///< S: an interior router acts as if this were not there
  bool ignore = false;   ///< I: so does a border router
  bool foreign = false;  ///< there is an option that another router may know better

  [[nodiscard]] bool none() const { return !skip && !ignore && !foreign; }
};

/// A group, or with its mask a block of them. Its caveats include those of the whole message.
struct Entry {
  Prefix groups;
  Caveats caveats;
  bool masked = false;
};

struct Content {
  std::vector<Entry> entries;
  Caveats caveats;                  ///< of the global options
  bool summary_mark = false;        ///< global padding with S set (6.6)
  bool masks_offered = false;       ///< in a Query
  bool unicast = false;             ///< a Query has the unicast option
  std::optional<Address> reply_to;  ///< the address in that option
  bool misfit_mask = false;         ///< a mask is not as long as its group

  /// Whether a Query is about every group.
  [[nodiscard]] bool general() const { return entries.empty(); }
};

Content content_of(const Dwr& message);

/// Where the replies to a Query belong (2.4.3.3).
Address reply_address(const Envelope& query, const Content& content);

constexpr Prefix single(const Address& group) {
  return *Prefix::make(group, 8 * static_cast<unsigned>(address_size(group.family())));
}

constexpr bool is_single(const Prefix& groups) { return groups == single(groups.address()); }

}  // namespace msnip::dwr
