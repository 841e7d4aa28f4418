#include <algorithm>
#include <array>
#include <iterator>
#include <map>

#include "replay/sim/faults/membership_filters.hpp"
#include "src/model/querier_election.hpp"
#include "src/wire/groups.hpp"

namespace msnip::sim::filters {
namespace {

void add_trailing_bytes(Passage& passage) {
  auto& bytes = passage.parcel.datagram.payload;
  bytes.resize(bytes.size() + 4);
  mend_checksum(passage);
}

void report_to_all_systems(Passage& passage) {
  passage.parcel.datagram.destination = groups::all_systems(passage.family());
  mend_checksum(passage);
}

void report_from_nowhere(Passage& passage) {
  passage.parcel.datagram.source = passage.parcel.datagram.source.masked(0);
  mend_checksum(passage);
}

void add_auxiliary_data(Passage& passage) {
  static constexpr std::array<std::uint8_t, 4> word{};
  std::vector<FilterRecord> records = items_of(passage.sent<FilterReport>()->records);
  for (FilterRecord& record : records) record.auxiliary = word;
  passage.rewrite(FilterReport{.records = records});
}

void swap_modes(GroupRecords& records, Passage& /*passage*/) {
  using enum FilterType;
  for (GroupRecord& record : records) {
    if (record.type <= is_exclude)
      record.type = record.type == is_include ? is_exclude : is_include;
  }
}

/// Drops a change if the last one for its group was the same.
Filter announce_once() {
  return on_records(Direction::out, [last = std::map<Address, GroupRecord>()](GroupRecords& records,
                                                                              Passage&) mutable {
    std::erase_if(records, [&](const GroupRecord& record) {
      return record.type >= FilterType::to_include &&
             std::exchange(last[record.group], record) == record;
    });
  });
}

void join_any_source(GroupRecords& records, Passage& passage) {
  using enum FilterType;
  for (GroupRecord& record : records) {
    if (!GroupRange::ssm(passage.family()).contains(record.group)) continue;
    if (record.type == is_include) record = {is_exclude, record.group};
    if (record.type == allow) record = {to_exclude, record.group};
    if (record.type == block) record = {to_include, record.group};
  }
}

bool is_igmpv1(const MembershipQuery& query, const Passage& passage) {
  return passage.family() == Family::ipv4 && !query.filters && query.max_response_code == 0;
}

void answer_late(MembershipQuery& query, Passage& passage) {
  passage.parcel.delay += query.max_response(passage.family()) * 5 / 4 + 2s;
}

void answer_at_once(MembershipQuery& query, Passage& passage) {
  if (!is_igmpv1(query, passage)) query.max_response_code = 1;
}

/// It takes a floating-point code for a plain number.
void read_code_plainly(MembershipQuery& query, Passage& passage) {
  const MembershipQuery plain{.max_response_code = query.max_response_code, .filters = false};
  if (query.filters && query.max_response_code > 0) {
    set_response(query, passage.family(), plain.max_response(passage.family()));
  }
}

void take_for_newest(MembershipQuery& query, Passage& passage) {
  if (query.filters || !passage.message->trailing.empty()) return;
  const Duration response = query.max_response(passage.family());
  query.filters = true;
  set_response(query, passage.family(), response);
  passage.parcel.datagram.router_alert = true;
}

void take_for_igmpv2(MembershipQuery& query, Passage& passage) {
  if (!is_igmpv1(query, passage)) return;
  set_response(query, passage.family(), 10s);
  passage.parcel.datagram.router_alert = true;
}

/// Under an IGMPv1 querier it stays at IGMPv2, and changes only the type of its Reports.
Filter leave_under_igmpv1() {
  return [heard = false](Passage& passage) mutable {
    on_queries(Direction::in, [&](MembershipQuery& query, Passage&) {
      heard = heard || is_igmpv1(query, passage);
      take_for_igmpv2(query, passage);
    })(passage);
    on_older(Direction::out, [&](GroupMessage& message, Passage&) {
      using enum GroupMessage::Kind;
      if (heard && message.kind == report) message.kind = igmpv1_report;
    })(passage);
  };
}

/// It answers in the newest version whenever the last Query was of that one.
Filter follow_last_query() {
  return [newest = false](Passage& passage) mutable {
    if (const auto* query = passage.heard<MembershipQuery>()) newest = query->filters;
    const auto* older = passage.sent<GroupMessage>();
    if (older == nullptr || !newest || older->kind == GroupMessage::Kind::leave) return;
    const std::vector<FilterRecord> records{{FilterType::is_exclude, older->group}};
    passage.add(Direction::out, FilterReport{.records = records}, passage.setting.address);
    passage.dropped = true;
  };
}

/// Another member's Report silences it for the rest of the round, even if it has records.
Filter yield_to_records() {
  return [silenced = false](Passage& passage) mutable {
    if (passage.heard<MembershipQuery>() != nullptr) silenced = false;
    if (passage.heard<FilterReport>() != nullptr) silenced = true;
    if (silenced)
      without_records(Direction::out, {FilterType::is_include, FilterType::is_exclude})(passage);
  };
}

/// It does not hear a Query while its answer to the last is pending.
Filter keep_running_timer() {
  return [pending = false](Passage& passage) mutable {
    if (passage.parcel.direction == Direction::out) pending = false;
    const auto* query = passage.heard<MembershipQuery>();
    if (query == nullptr || !passage.message->intact()) return;
    passage.dropped =
        std::exchange(pending, pending || query->max_response(passage.family()) > 10s);
  };
}

/// Once it has left a group, it answers each Query as a member of every source.
Filter answer_after_leave() {
  return [left = std::vector<FilterRecord>()](Passage& passage) mutable {
    if (const auto* report = passage.sent<FilterReport>()) {
      left.clear();
      for (const FilterRecord& record : report->records) {
        if (record.type == FilterType::to_include)
          left.push_back({FilterType::is_exclude, record.group});
      }
    }
    if (passage.heard<MembershipQuery>() == nullptr || left.empty()) return;
    passage.add(Direction::out, FilterReport{.records = left}, passage.setting.address);
  };
}

void take_for_general(MembershipQuery& query, Passage& passage) {
  query.group = query.group.masked(0);
  query.sources = {};
  query.count.reset();
  passage.parcel.datagram.destination = groups::all_systems(passage.family());
}

void take_for_group(MembershipQuery& query, Passage& /*passage*/) {
  query.sources = {};
  query.count.reset();
}

void accept_odd_length(Passage& passage) {
  const auto* query = passage.heard<MembershipQuery>();
  if (query == nullptr || query->filters || passage.message->trailing.empty()) return;
  auto& bytes = passage.parcel.datagram.payload;
  bytes.resize(bytes.size() - passage.message->trailing.size() + 4);
  mend_checksum(passage);
}

Filter ignoring(bool (*unheard)(const MembershipQuery&)) {
  return on_queries(Direction::in, [unheard](MembershipQuery& query, Passage& passage) {
    passage.dropped = unheard(query);
  });
}

}  // namespace

std::vector<NamedFault> member_faults() {
  using enum Direction;
  using enum FilterType;
  using Query = MembershipQuery;
  constexpr Device member = Device::member;
  std::vector<NamedFault> faults{
      {member, "truncated", "msg.length", "Messages lack their last two bytes",
       on_membership(out, truncate)},
      {member, "trailing-bytes", "msg.trailing-bytes", "Four bytes follow each message",
       on_membership(out, add_trailing_bytes)},
      {member, "wrong-destination", "msg.destination", "Messages go to all systems",
       on_membership(out, report_to_all_systems)},
      {member, "reports-all-systems", "member.record", "Reports also name the all-systems group",
       on_records(out,
                  [](GroupRecords& records, Passage& passage) {
                    records.push_back({is_exclude, groups::all_systems(passage.family())});
                  })},
      {member, "unknown-record", "member.record", "Reports end in a record of type 7",
       on_records(out,
                  [](GroupRecords& records, Passage&) {
                    records.push_back({FilterType{7}, records.front().group});
                  })},
      {member, "auxiliary-data", "member.record", "Records have auxiliary data",
       sending<FilterReport>(add_auxiliary_data)},
      {member, "empty-block", "member.change", "Reports end in a BLOCK without sources",
       on_records(out, [](GroupRecords& records,
                          Passage&) { records.push_back({block, records.front().group}); })},
      {member, "wrong-mode", "member.change", "Answers have IS_IN for IS_EX, and the reverse",
       on_records(out, swap_modes)},
      {member, "no-repeats", "member.repeats", "A change is sent only once", announce_once()},
      {member, "no-answers", "member.answer", "It hears no Query",
       ignoring([](const Query&) { return true; })},
      {member, "late-answers", "member.answer", "Answers come after the response time",
       on_queries(in, answer_late)},
      {member, "instant-answers", "member.delay", "It answers without a random delay",
       on_queries(in, answer_at_once)},
      {member, "ignores-older-querier", "member.version", "It keeps to the newest version",
       on_queries(in, take_for_newest)},
      {member, "ignores-igmpv1-querier", "member.version", "It takes IGMPv1 Queries for IGMPv2",
       on_queries(in, take_for_igmpv2)},
      {member, "leaves-under-igmpv1", "member.version", "It sends Leaves to an IGMPv1 querier",
       leave_under_igmpv1()},
      {member, "no-suppression", "member.suppression", "It does not hear the Reports of others",
       hearing<GroupMessage>(drop)},
      {member, "no-address", "member.unspecified", "Messages always come from no address",
       on_membership(out, report_from_nowhere)},
      {member, "joins-any-source", "member.ssm", "It joins SSM groups without their source",
       on_records(out, join_any_source)},

      {member, "ignores-group-queries", "", "It hears no Query for a whole group",
       ignoring([](const Query& query) {
         return !query.group.is_unspecified() && query.sources.empty();
       })},
      {member, "ignores-source-queries", "", "It hears no Query that lists sources",
       ignoring([](const Query& query) { return !query.sources.empty(); })},
      {member, "obeys-s-flag", "", "It does not answer a Query with the S flag",
       ignoring([](const Query& query) { return query.suppresses_timers(); })},
      {member, "ignores-zero-response", "", "It does not answer if the response time is zero",
       ignoring([](const Query& query) { return query.filters && query.max_response_code == 0; })},
      {member, "ignores-newer-queries", "", "It hears no IGMPv3 or MLDv2 Query",
       ignoring([](const Query& query) { return query.filters; })},
      {member, "keeps-running-timer", "", "A later Query does not shorten a long delay",
       keep_running_timer()},
      {member, "answers-after-leave", "", "It still reports a group that it has left",
       answer_after_leave()},
      {member, "ignores-group", "", "It takes every Query for a General Query",
       on_queries(in, take_for_general)},
      {member, "ignores-sources", "", "It takes a source Query for a group Query",
       on_queries(in, take_for_group)},
      {member, "plain-response-code", "", "It reads floating-point codes as plain numbers",
       on_queries(in, read_code_plainly)},
      {member, "accepts-odd-length", "", "It answers Queries whose length fits no version",
       accept_odd_length},
      {member, "forgets-older-querier", "", "A newer Query ends its fall-back at once",
       follow_last_query()},
      {member, "suppressed-by-records", "", "Another member's IGMPv3 or MLDv2 Report silences it",
       yield_to_records()},
      {member, "silent-changes", "", "It announces no join and no leave",
       both(without_records(out, {to_include, to_exclude, allow, block}),
            on_older(out,
                     [](GroupMessage& message, Passage& passage) {
                       passage.dropped = message.kind == GroupMessage::Kind::leave;
                     }))},
  };
  std::ranges::move(framing_faults(member), std::back_inserter(faults));
  return faults;
}

}  // namespace msnip::sim::filters
