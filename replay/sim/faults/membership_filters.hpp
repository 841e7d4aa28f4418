#pragma once

// What the faults of members and of queriers have in common.

#include <functional>
#include <vector>

#include "replay/sim/faults/filters.hpp"
#include "src/model/source_filter.hpp"

namespace msnip::sim::filters {

using GroupRecords = std::vector<GroupRecord>;
using QueryEdit = std::function<void(MembershipQuery&, Passage&)>;

/// Applies `filter` to the IGMP and MLD messages that go one way.
Filter on_membership(Direction direction, Filter filter);
/// Lets `edit` change or drop each whole Query that goes one way.
Filter on_queries(Direction direction, QueryEdit edit);
/// The same for Reports with records. One that is left without any is dropped.
Filter on_records(Direction direction, std::function<void(GroupRecords&, Passage&)> edit);
/// The same for Reports and Leaves of the older versions.
Filter on_older(Direction direction, std::function<void(GroupMessage&, Passage&)> edit);
/// Drops the records of these types.
Filter without_records(Direction direction, std::vector<FilterType> types);

/// The code for a response time, in the Query's version.
void set_response(MembershipQuery& query, Family family, Duration time);
/// A unicast address that no scenario is likely to use.
Address stranger(Family family);

/// Faults in the headers of what it sends, and in which headers it takes.
std::vector<NamedFault> framing_faults(Device device);

}  // namespace msnip::sim::filters
