// The odd Queries that a member must take, and the invalid ones that it must drop.

#include "conformance/membership/cases/member_trial.hpp"

namespace msnip::active {
namespace {

Outgoing from_nowhere(const MemberTrial& t) {
  return sent_from(t.group().masked(0), t.general_query());
}

Script query_from_a_switch(MemberTrial& t) { return t.expect_answer_to(from_nowhere(t)); }

Script query_by_unicast(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const Address device = t.bench.device.value_or(Address{});
  MemberTrial::require(!device.is_unspecified(), "the device has no address");
  co_await t.expect_answer_to(sent_to(device, t.general_query()));
}

Script query_with_more_bytes(MemberTrial& t) {
  return t.expect_answer_to(longer_by(8, t.general_query()));
}

Script query_with_reserved_bits(MemberTrial& t) {
  if (t.plan.family() == Family::ipv4) t.require(MembershipVersion::igmpv3);
  MembershipQuery query = t.query_body(t.version(), MemberTrial::brief);
  query.flags |= 0xf0U;
  query.reserved = 0xffff;
  co_await t.expect_answer_to(t.datagram(query));
}

Script query_with_bad_checksum(MemberTrial& t) {
  return t.expect_ignored(with_bad_checksum(t.general_query()));
}

Script query_too_short(MemberTrial& t) {
  return t.expect_ignored(longer_by(t.filters() ? -6 : -2, t.general_query()));
}

Script query_of_no_version(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  co_await t.expect_ignored(longer_by(-2, t.general_query()));
}

Script query_from_global_address(MemberTrial& t) {
  return t.expect_ignored(sent_from(global_source, t.general_query()));
}

Script query_from_no_address(MemberTrial& t) { return t.expect_ignored(from_nowhere(t)); }

Script query_that_was_routed(MemberTrial& t) {
  t.require(MembershipVersion::mldv2);
  co_await t.expect_ignored(routed(t.general_query()));
}

Script query_without_router_alert(MemberTrial& t) {
  t.require(MembershipVersion::mldv2);
  co_await t.expect_ignored(without_router_alert(t.general_query()));
}

}  // namespace

std::vector<Case> member_format_cases() {
  using enum Family;
  constexpr std::string_view answered = "A Report within the response time";
  constexpr std::string_view ignored = "No Report, and then one to a valid Query";
  constexpr auto link_local = in_rfcs({}, "5.1.14", {}, "5");
  return {
      only_in(ipv4, {"member.accept.unspecified",
                     {.rfc2236 = "6", .rfc4541 = "2.1.1"},
                     "A Query from 0.0.0.0, as snooping switches send",
                     answered,
                     query_from_a_switch}),
      {"member.accept.unicast", in_rfcs("4.1.12", "5.1.15"), "A Query to the device's own address",
       answered, query_by_unicast},
      {"member.accept.long", in_rfcs("4.1.10", "5.1.12", "2.5", "3.7"), "A Query with 8 more bytes",
       answered, query_with_more_bytes},
      {"member.accept.reserved", in_rfcs("4.1.4", "5.1.4", {}, "3.5"),
       "A Query with every reserved bit set", answered, query_with_reserved_bits},
      {"member.ignore.checksum", in_rfcs("4.1.2", "5.1.2", "2.3", "5"),
       "A Query with a wrong checksum", ignored, query_with_bad_checksum},
      {"member.ignore.short", in_rfcs("7.1", "8.1", "6", "5"),
       "A Query that ends inside its group address", ignored, query_too_short},
      only_in(ipv6, {"member.ignore.global-source", link_local, "A Query from a global address",
                     ignored, query_from_global_address}),
      only_in(ipv6, {"member.ignore.unspecified", link_local, "A Query from ::", ignored,
                     query_from_no_address}),
      only_in(ipv6, {"member.ignore.hop-limit", in_rfcs({}, "6.2"),
                     "A Query with a hop limit of 64", ignored, query_that_was_routed}),
      only_in(ipv6, {"member.ignore.router-alert", in_rfcs({}, "6.2"),
                     "A Query without Router Alert", ignored, query_without_router_alert}),
      // A device that takes it for an older Query falls back.
      run_as(Case::Kind::last, {"member.ignore.odd-length", in_rfcs("7.1", "8.1"),
                                "A Query whose length lies between those of two versions", ignored,
                                query_of_no_version}),
  };
}

}  // namespace msnip::active
