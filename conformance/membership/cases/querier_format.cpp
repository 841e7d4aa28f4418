// The odd Reports that a querier must take, and the invalid ones that it must drop.

#include <array>

#include "conformance/membership/cases/querier_trial.hpp"

namespace msnip::active {
namespace {

Script expect_leave_taken(QuerierTrial& t, Outgoing leave) {
  co_await t.given_member();
  co_await t.expect_query(std::move(leave));
}

/// A leave in the second record of a Report.
Outgoing leave_after(const QuerierTrial& t, const FilterRecord& first) {
  t.require(MembershipVersion::igmpv3);
  const std::vector<FilterRecord> records{first, {FilterType::to_include, t.group()}};
  return t.datagram(FilterReport{.records = records}, 1);
}

Script leave_in_second_record(QuerierTrial& t) {
  return expect_leave_taken(t, leave_after(t, {FilterType::is_exclude, t.group()}));
}

Script leave_after_unknown_record(QuerierTrial& t) {
  return expect_leave_taken(t, leave_after(t, {FilterType{7}, t.group()}));
}

Script leave_after_auxiliary_data(QuerierTrial& t) {
  static constexpr std::array<std::uint8_t, 8> data{1, 2, 3, 4, 5, 6, 7, 8};
  return expect_leave_taken(
      t, leave_after(t, {.type = FilterType::is_exclude, .group = t.group(), .auxiliary = data}));
}

Script leave_with_more_bytes(QuerierTrial& t) {
  return expect_leave_taken(t, longer_by(8, t.leave()));
}

Script leave_with_reserved_bits(QuerierTrial& t) {
  const std::vector<FilterRecord> records{{FilterType::to_include, t.group()}};
  const Body newer = FilterReport{.records = records, .code = 0xff, .reserved = 0xffff};
  const Body older = GroupMessage{GroupMessage::Kind::leave, t.group(), 0xff, 0xff, 0xffff};
  return expect_leave_taken(t, t.datagram(t.filters() ? newer : older, 1));
}

Script member_without_address(QuerierTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const Address none = t.group().masked(0);
  co_await t.given(sent_from(none, t.record(FilterType::to_exclude)));
  co_await t.expect_query(sent_from(none, t.leave()));
}

Script expect_leave_dropped(QuerierTrial& t, Outgoing invalid) {
  co_await t.given_member();
  co_await t.expect_no_query(std::move(invalid));
  co_await provided(t.expect_query(t.leave()));
}

Script leave_with_bad_checksum(QuerierTrial& t) {
  return expect_leave_dropped(t, with_bad_checksum(t.leave()));
}

// The whole record is there, and claims a source that is not.
Script leave_too_short(QuerierTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const auto missing = static_cast<std::ptrdiff_t>(address_size(t.plan.family()));
  return expect_leave_dropped(t, longer_by(-missing, t.record(FilterType::to_include, "a")));
}

Script leave_from_global_address(QuerierTrial& t) {
  return expect_leave_dropped(t, sent_from(global_source, t.leave()));
}

Script leave_that_was_routed(QuerierTrial& t) {
  t.require(MembershipVersion::mldv2);
  return expect_leave_dropped(t, routed(t.leave()));
}

Script leave_without_router_alert(QuerierTrial& t) {
  t.require(MembershipVersion::mldv2);
  return expect_leave_dropped(t, without_router_alert(t.leave()));
}

// A leave shows whether the join was taken, if the device asks about no group without members.
Script join_with_bad_checksum(QuerierTrial& t) {
  co_await provided(t.expect_no_query(t.leave()));
  co_await t.given(with_bad_checksum(t.record(FilterType::to_exclude)));
  co_await t.expect_no_query(t.leave());
  co_await provided(t.expect_querier());
}

}  // namespace

std::vector<Case> querier_format_cases() {
  using enum Family;
  constexpr std::string_view taken = "A Query for the group";
  constexpr std::string_view dropped = "No Query, and then one after a valid leave";
  constexpr auto checksum = in_rfcs("4.2.2", "5.2.2", "2.3", "6");
  return {
      {"querier.accept.records", in_rfcs("4.2", "5.2"), "A leave in a Report's second record",
       taken, leave_in_second_record},
      {"querier.accept.unknown-record", in_rfcs("4.2.12", "5.2.12"),
       "A leave after a record of an unknown type", taken, leave_after_unknown_record},
      {"querier.accept.auxiliary", in_rfcs("4.2.10", "5.2.10"),
       "A leave after a record with auxiliary data", taken, leave_after_auxiliary_data},
      {"querier.accept.long", in_rfcs("4.2.11", "5.2.11", "2.5", "3.7"),
       "A leave with 8 more bytes", taken, leave_with_more_bytes},
      {"querier.accept.reserved", in_rfcs("4.2.1", "5.2.1", "2.2", "3.5"),
       "A leave with its unused fields set", taken, leave_with_reserved_bits},
      only_in(ipv4, {"querier.accept.unspecified", in_rfcs("4.2.13", {}),
                     "A join and a leave from 0.0.0.0", taken, member_without_address}),
      {"querier.ignore.checksum", checksum, "A leave with a wrong checksum", dropped,
       leave_with_bad_checksum},
      {"querier.ignore.join-checksum", checksum, "A join with a wrong checksum, and a valid leave",
       "No Query, as the group has no members", join_with_bad_checksum},
      {"querier.ignore.short", in_rfcs("4.2.7", "5.2.7"),
       "TO_IN that lacks the source which it counts", dropped, leave_too_short},
      only_in(ipv6, {"querier.ignore.global-source", in_rfcs({}, "5.2.13", {}, "6"),
                     "A leave from a global address", dropped, leave_from_global_address}),
      only_in(ipv6, {"querier.ignore.hop-limit", in_rfcs({}, "7.4"),
                     "A leave with a hop limit of 64", dropped, leave_that_was_routed}),
      only_in(ipv6, {"querier.ignore.router-alert", in_rfcs({}, "7.4"),
                     "A leave without Router Alert", dropped, leave_without_router_alert}),
  };
}

}  // namespace msnip::active
