#pragma once

// The filters that the faults of several devices are made of.

#include "replay/sim/faults.hpp"

namespace msnip::sim::filters {

/// Applies `filter` to each T that the machine sends.
template <class T>
Filter sending(Filter filter) {
  return [filter = std::move(filter)](Passage& passage) {
    if (passage.sent<T>() != nullptr) filter(passage);
  };
}

/// Applies `filter` to each T that the machine is about to hear.
template <class T>
Filter hearing(Filter filter) {
  return [filter = std::move(filter)](Passage& passage) {
    if (passage.heard<T>() != nullptr) filter(passage);
  };
}

/// Changes the fields of each T that the machine sends.
template <class T>
Filter editing(void (*edit)(T&, Passage&)) {
  return sending<T>([edit](Passage& passage) {
    T body = *passage.sent<T>();
    edit(body, passage);
    passage.rewrite(body);
  });
}

Filter both(Filter first, Filter second);
/// Applies `filter` to Advertisements, ND Advertisements and Range Maps that go one way.
Filter offers(Direction direction, Filter filter);

void drop(Passage& passage);
void spoil_checksum(Passage& passage);
void mend_checksum(Passage& passage);
void truncate(Passage& passage);
void raise_hop_limit(Passage& passage);
void remove_router_alert(Passage& passage);
void add_router_alert(Passage& passage);
void remove_holds(Passage& passage);
void keep_first_record(Passage& passage);

/// What a wrong holdtime lacks. Half an interval would pass for a shorter interval with losses.
constexpr Duration shortfall(Duration interval) { return interval * 23 / 60; }

/// Delays every other message by a third of `interval`, of those that come that far apart.
Filter wobble(Duration Timers::* interval);
/// Puts the first message of each type in the place of all later ones.
Filter repeat_first();

// The table's parts.
std::vector<NamedFault> host_faults();
std::vector<NamedFault> report_faults();
std::vector<NamedFault> tracking_faults();
std::vector<NamedFault> discovery_faults();
std::vector<NamedFault> member_faults();
std::vector<NamedFault> querier_faults();
std::vector<NamedFault> dwr_faults();

}  // namespace msnip::sim::filters
