// member.*, query.*, and msg.* for IGMP and MLD.

#include "tests/conformance/conversations.hpp"
#include "tests/conformance/membership_story.hpp"
#include "tests/conformance/rule_cases.hpp"

namespace msnip::timeline::lan {
namespace {

using enum FilterType;
constexpr auto v1 = MembershipVersion::igmpv1;
constexpr auto v2 = MembershipVersion::igmpv2;

void restate_interval(Timeline& t, std::uint8_t interval) {
  t.edit<MembershipQuery>([&](Frame& f) {
    if (f.datagram.destination == ip("224.0.0.1")) f.datagram = ask({.interval = interval});
  });
}

const RuleCases membership_format_cases{
    {"msg.checksum: a flipped bit in an IGMPv2 Query", "192.0.2.1", igmpv2,
     [](Timeline& t) { t.frames.front().datagram.payload[3] ^= 1U; }},
    {"msg.length: an IGMPv3 Report with fewer records than its count", "192.0.2.11", igmpv3,
     [](Timeline& t) {
       rewrite(t.at(150s, record(alice, is_exclude)).datagram, "22000000 00000001");
     }},
    {"msg.reserved: an IGMPv2 Report with a response time", "192.0.2.11", igmpv2,
     [](Timeline& t) {
       t.at(150s, sent(alice, GroupMessage{.group = group, .max_response_code = 100}));
     }},
    {"msg.hop-limit: an MLD Query with a hop limit of 255", "fe80::1", mldv2,
     [](Timeline& t) { t.frames.front().datagram.hop_limit = 255; }},
    {"msg.router-alert: an IGMPv2 Query without it", "192.0.2.1", igmpv2,
     [](Timeline& t) { t.frames.front().datagram.router_alert = false; }},
    {"msg.source: an MLD Query from a global address", "2001:db8::1", mldv2,
     [](Timeline& t) { t.at(150s, ask({ip("2001:db8::1")})); }},
    {"msg.destination: group Queries to all systems", "192.0.2.1", igmpv2,
     [](Timeline& t) {
       t.edit<MembershipQuery>([](Frame& f) { f.datagram.destination = ip("224.0.0.1"); });
     }},
    {"msg.precedence: an IGMPv3 Query with none", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.frames.front().datagram.traffic_class = 0; }},
    {"member.record: it names the all-systems group", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(145s, record(alice, is_exclude, ip("224.0.0.1"))); }},
    {"member.record: of type 7", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(145s, record(alice, FilterType{7})); }},
    {"member.record: a group address for a source", "192.0.2.12", igmpv3,
     [](Timeline& t) { t.at(145s, record(bob, allow, channel, {group})); }},
    {"member.record: a Leave of a unicast address", "192.0.2.11", igmpv2,
     [](Timeline& t) { t.at(145s, older(alice, GroupMessage::Kind::leave, source)); }},
    {"query.format: it asks about the source 0.0.0.0", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.at(216500ms, ask({.group = group, .sources = {ip("0.0.0.0")}})); }},
    {"query.format: a General Query with a source", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.frames.front().datagram = ask({.sources = {source}}); }},
    {"query.format: a Query of 10 bytes", "192.0.2.1", igmpv2,
     [](Timeline& t) { rewrite(t.frames.front().datagram, "11640000 00000000 0000"); }},
    {"query.timers: an interval of 10 s", "192.0.2.1", igmpv3,
     [](Timeline& t) { restate_interval(t, 10); }},
};

const RuleCases member_cases{
    {"member.change: an ALLOW without a source", "192.0.2.12", igmpv3,
     [](Timeline& t) { t.at(145s, record(bob, allow, channel)); }},
    {"member.change: an answer in another mode, with no change before it", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(149s, record(alice, is_include, group, {source})); }},
    {"member.change: a TO_IN while it is in INCLUDE mode", "192.0.2.12", igmpv3,
     [](Timeline& t) { t.at(155s, record(bob, to_include, channel)); }},
    {"member.repeats: a join at the capture's start and a last leave are both sent once",
     "192.0.2.13", igmpv3,
     [](Timeline& t) {
       t.at(3s, record(ip("192.0.2.13"), to_exclude, ip("224.0.0.251")));
       t.at(15s, record(ip("192.0.2.13"), to_include, ip("224.0.0.251")));
     }},
    {"member.repeats: a change is sent once", "192.0.2.11", igmpv3,
     [](Timeline& t) { silence(t, alice, 35100ms, 40s); }},
    {"member.answer: an IGMPv3 member falls silent, and then leaves", "192.0.2.11", igmpv3,
     [](Timeline& t) { silence(t, alice, 100s, 215s); }},
    {"member.answer: an IGMPv2 member falls silent, and then leaves", "192.0.2.11", igmpv2,
     [](Timeline& t) { silence(t, alice, 140s, 215s); }},
    {"member.answer: one answer is late", "192.0.2.11", igmpv3,
     [](Timeline& t) {
       silence(t, alice, 100s, 120s);
       t.at(113s, record(alice, is_exclude));
     }},
    {"member.delay: every answer comes at once", "192.0.2.11", igmpv3,
     [](Timeline& t) {
       silence(t, alice, 40s, 215s);
       t.every(20s, 40010ms, 215s, record(alice, is_exclude));
     }},
    {"member.version: IGMPv3 under an IGMPv2 querier", "192.0.2.12", igmpv2,
     [](Timeline& t) { t.every(20s, 45s, 100s, record(bob, is_exclude, ip("233.252.0.2"))); }},
    {"member.version: IGMPv2 under an IGMPv1 querier", "192.0.2.11", igmpv2,
     [](Timeline& t) {
       silence(t, bob, 100s);
       t.erase<MembershipQuery>(100s);
       t.every(20s, 100s, 241s, ask({.version = v1}));
     }},
    {"member.suppression: an answer after another member's", "192.0.2.12", igmpv2,
     [](Timeline& t) { t.at(129900ms, older(bob)); }},
    {"member.unspecified: MLD Reports from no address", "::", mldv2,
     [](Timeline& t) {
       t.edit<FilterReport>([](Frame& f) { f.datagram = sent(ip("::"), f.body()); });
     }},
    {"member.ssm: a join without a source in the SSM range", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(145s, record(alice, is_exclude, channel)); }},
};

const RuleCases query_cases{
    {"query.interval: 15 s is stated, and 20 s is kept", "192.0.2.1", igmpv3,
     [](Timeline& t) { restate_interval(t, 15); }},
    {"query.interval: an IGMPv2 querier speeds up to 5 s", "192.0.2.1", igmpv2,
     [](Timeline& t) { t.every(5s, 245s, 290s, ask({.version = v2})); }},
    {"query.election: the loser goes on querying", "192.0.2.2", election,
     [](Timeline& t) { t.every(20s, 60s, 150s, ask({rival})); }},
    {"query.election: it takes over too early", "192.0.2.2", election,
     [](Timeline& t) { t.at(172s, ask({rival})); }},
    {"query.non-querier: the loser asks about a group", "192.0.2.2", election,
     [](Timeline& t) { t.at(135s, ask({rival, group})); }},
    {"query.after-leave: no Query follows a Leave", "192.0.2.1", igmpv2,
     [](Timeline& t) { silence(t, router, 215s, 220s); }},
    {"query.after-leave: it asks about another source", "192.0.2.1", igmpv3,
     [](Timeline& t) {
       silence(t, router, 195s, 200s);
       t.at(195010ms, ask({.group = channel, .sources = {ip("198.51.100.2")}}));
     }},
    {"query.after-leave: the two Queries come together", "192.0.2.1", igmpv2,
     [](Timeline& t) {
       silence(t, router, 216s, 220s);
       t.at(215020ms, ask({.group = group, .version = v2}));
     }},
    {"query.version: a second querier speaks IGMPv2", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.at(230s, ask({.from = rival, .version = v2})); }},
    {"query.absent: the querier pauses for 115 s", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.erase(100s, 215s); }},
    {"query.absent: a link without a querier", "192.0.2.11", igmpv2,
     [](Timeline& t) {
       t.erase<MembershipQuery>();
       t.erase(40s, 241s);
       t.at(400s, older(alice, GroupMessage::Kind::leave));
     }},
};

}  // namespace
}  // namespace msnip::timeline::lan
