#pragma once

#include <vector>

#include "src/model/member.hpp"
#include "src/model/querier.hpp"

namespace msnip::sim {

struct Actor;

struct MemberRole {
  MemberConfig config;
  std::vector<Address> groups;  ///< joined from the start, for every source
};

/// Data that arrives from beyond the link, for a querier to pass on while it is wanted.
struct Streams {
  Address source;
  std::vector<Address> groups;
  Duration interval = std::chrono::seconds(1);  ///< between the packets of each group
};

struct QuerierRole {
  QuerierConfig config;
  Streams streams;
};

Actor cast(const MemberRole& role);
Actor cast(const QuerierRole& role);

}  // namespace msnip::sim
