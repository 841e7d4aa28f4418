#pragma once

#include "conformance/active/suite.hpp"

namespace msnip::active {

/// For a host that has joined a group, in IGMP or MLD.
Suite member_suite();
/// For a router or a snooping switch that is the querier.
Suite querier_suite();

}  // namespace msnip::active
