#pragma once

#include <vector>

#include "src/model/dwr/border_router.hpp"
#include "src/model/dwr/interior_router.hpp"

namespace msnip::sim {

struct Actor;

struct DwrInteriorRole {
  dwr::InteriorConfig config;
  std::vector<Address> groups;  ///< these have members from the start
};

Actor cast(const DwrInteriorRole& role);
Actor cast(const dwr::BorderConfig& config);

}  // namespace msnip::sim
