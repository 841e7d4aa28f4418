#include <algorithm>
#include <iterator>
#include <map>

#include "replay/sim/faults/membership_filters.hpp"
#include "src/model/membership.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/time_codes.hpp"

namespace msnip::sim::filters {
namespace {

Filter on_general(Direction direction, QueryEdit edit) {
  return on_queries(direction, [edit = std::move(edit)](MembershipQuery& query, Passage& passage) {
    if (query.group.is_unspecified()) edit(query, passage);
  });
}

Filter on_specific(QueryEdit edit) {
  return on_queries(Direction::out,
                    [edit = std::move(edit)](MembershipQuery& query, Passage& passage) {
                      if (!query.group.is_unspecified()) edit(query, passage);
                    });
}

void set_interval(MembershipQuery& query, Duration interval) {
  if (query.filters)
    query.interval_code = static_cast<std::uint8_t>(query_interval_code.code(interval));
}

void name_a_stranger(MembershipQuery& query, Passage& passage) {
  const std::vector<Address> sources{stranger(passage.family())};
  MembershipQuery changed = query;
  changed.count.reset();
  changed.sources = sources;
  passage.rewrite(changed);
}

void ask_all_systems(MembershipQuery& /*query*/, Passage& passage) {
  passage.parcel.datagram.destination = groups::all_systems(passage.family());
  mend_checksum(passage);
}

void make_length_odd(MembershipQuery& /*query*/, Passage& passage) {
  passage.parcel.datagram.payload.resize(passage.family() == Family::ipv4 ? 10 : 26);
  mend_checksum(passage);
}

void add_older_query(MembershipQuery& query, Passage& passage) {
  MembershipQuery older{.group = query.group, .filters = false};
  set_response(older, passage.family(), query.max_response(passage.family()));
  passage.add(Direction::out, older, passage.setting.address);
}

/// The first Query for a group goes out twice at once, and its repeats are dropped.
Filter ask_in_a_burst() {
  return on_specific([last = std::map<Address, Time>()](MembershipQuery& query,
                                                        Passage& passage) mutable {
    const auto [entry, first] = last.try_emplace(query.group, passage.now);
    const Duration pause = passage.now - std::exchange(entry->second, passage.now);
    passage.dropped = !first && pause > Duration{} && pause <= query.max_response(passage.family());
    // Any sooner, it would pass for a mirror port's copy.
    if (!passage.dropped) passage.added.emplace_back(passage.parcel).delay += 2ms;
  });
}

/// Sends a group Query of its own for each leave.
void ask_after_any_leave(Passage& passage) {
  const auto ask = [&](const Address& group, bool newest) {
    MembershipQuery query{.group = group, .filters = newest};
    set_response(query, passage.family(), QueryTimers{}.last_member_interval);
    passage.add(Direction::out, query, passage.setting.address);
  };
  if (!passage.message || !passage.message->intact()) return;
  if (const auto* older = passage.heard<GroupMessage>()) {
    if (older->kind == GroupMessage::Kind::leave) ask(older->group, false);
  } else if (const auto* report = passage.heard<FilterReport>()) {
    for (const FilterRecord& record : report->records) {
      if (record.type == FilterType::to_include) ask(record.group, true);
    }
  }
}

Filter ask_as_non_querier() {
  return [lost = false](Passage& passage) mutable {
    const Address& sender = passage.parcel.datagram.source;
    if (passage.sent<MembershipQuery>() != nullptr) lost = false;
    if (passage.heard<MembershipQuery>() != nullptr) {
      lost = lost || (!sender.is_unspecified() && sender < passage.setting.address);
    }
    if (lost) ask_after_any_leave(passage);
  };
}

void take_for_lowest(MembershipQuery& /*query*/, Passage& passage) {
  passage.parcel.datagram.source =
      passage.family() == Family::ipv4 ? Address::v4(1) : Address::v6(0xfe80ULL << 48U, 0);
  mend_checksum(passage);
}

Filter without_older(GroupMessage::Kind kind) {
  return on_older(Direction::in, [kind](GroupMessage& message, Passage& passage) {
    passage.dropped = message.kind == kind;
  });
}

/// It takes an older Report for the record that it stands for, and notes no older member.
void forget_older_member(GroupMessage& message, Passage& passage) {
  const std::vector<FilterRecord> records{record_for(message)};
  passage.add(Direction::in, FilterReport{.records = records}, passage.parcel.datagram.source);
  passage.dropped = true;
}

void reject_odd_records(Passage& passage) {
  for (const FilterRecord& record : passage.heard<FilterReport>()->records) {
    if (record.type > FilterType::block || !record.auxiliary.empty()) passage.dropped = true;
  }
}

}  // namespace

std::vector<NamedFault> querier_faults() {
  using enum Direction;
  using enum FilterType;
  using Query = MembershipQuery;
  using Older = GroupMessage::Kind;
  constexpr Device querier = Device::querier;
  std::vector<NamedFault> faults{
      {querier, "wrong-destination", "msg.destination", "Specific Queries go to all systems",
       on_specific(ask_all_systems)},
      {querier, "odd-length", "query.format", "General Queries have a length that fits no version",
       on_general(out, make_length_odd)},
      {querier, "sources-without-group", "query.format", "General Queries list a source",
       on_general(out, name_a_stranger)},
      {querier, "long-response", "query.timers", "The response time is twice the interval",
       on_general(out,
                  [](Query& query, Passage& passage) {
                    if (query.filters) set_response(query, passage.family(), 2 * query.interval());
                  })},
      {querier, "wrong-interval", "query.interval", "Queries state twice the real interval",
       on_queries(out, [](Query& query, Passage&) { set_interval(query, 2 * query.interval()); })},
      {querier, "ignores-election", "query.election", "It does not hear the Queries of others",
       hearing<Query>(drop)},
      {querier, "early-takeover", "query.election", "It waits for a fraction of the right time",
       on_queries(in,
                  [](Query& query, Passage&) {
                    set_interval(query, std::max<Duration>(query.interval() / 8, 1s));
                  })},
      {querier, "asks-as-non-querier", "query.non-querier",
       "It follows up leaves although it lost the election", ask_as_non_querier()},
      {querier, "ignores-leaves", "query.after-leave", "It hears no Leave, Done or TO_IN",
       both(without_records(in, {to_include}), without_older(Older::leave))},
      {querier, "ignores-blocks", "query.after-leave", "It hears no BLOCK",
       without_records(in, {block})},
      {querier, "wrong-sources", "query.after-leave", "Source Queries name another source",
       on_specific([](Query& query, Passage& passage) {
         if (!query.sources.empty()) name_a_stranger(query, passage);
       })},
      {querier, "queries-at-once", "query.after-leave", "The Queries after a leave come together",
       ask_in_a_burst()},
      {querier, "two-versions", "query.version", "An older Query follows each General Query",
       on_general(out, add_older_query)},
      {querier, "stops-querying", "query.absent", "It sends only three General Queries",
       on_general(out,
                  [sent = 0](Query&, Passage& passage) mutable { passage.dropped = ++sent > 3; })},

      {querier, "yields-to-all", "", "It gives way to a higher address, and to none",
       on_queries(in, take_for_lowest)},
      {querier, "ignores-stated-timers", "", "As a non-querier it keeps its own timers",
       on_queries(in, [](Query& query, Passage&) { query.interval_code = query.flags = 0; })},
      {querier, "ignores-answers", "", "It hears no IS_IN or IS_EX",
       without_records(in, {is_include, is_exclude})},
      {querier, "ignores-to-include", "", "It hears no TO_IN, and still hears older Leaves",
       without_records(in, {to_include})},
      {querier, "ignores-older-reports", "", "It hears no IGMPv2 or MLDv1 Report",
       without_older(Older::report)},
      {querier, "forgets-older-members", "", "It runs every group in its own version",
       on_older(in, forget_older_member)},
      {querier, "asks-for-any-leave", "", "It follows up every leave, whatever it knows",
       ask_after_any_leave},
      {querier, "first-record-only", "", "It reads one record of each Report",
       on_records(in, [](GroupRecords& records,
                         Passage&) { records.resize(std::min<std::size_t>(records.size(), 1)); })},
      {querier, "rejects-odd-records", "",
       "It drops a Report for an unknown record or auxiliary data",
       hearing<FilterReport>(reject_odd_records)},
  };
  std::ranges::move(framing_faults(querier), std::back_inserter(faults));
  return faults;
}

}  // namespace msnip::sim::filters
