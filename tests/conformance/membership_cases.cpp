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
    {"msg.checksum", "192.0.2.1", igmpv2,
     [](Timeline& t) { t.frames.front().datagram.payload[3] ^= 1U; }},
    {"msg.length", "192.0.2.11", igmpv3,
     [](Timeline& t) {
       rewrite(t.at(150s, record(alice, is_exclude)).datagram, "22000000 00000001");
     }},
    {"msg.reserved", "192.0.2.11", igmpv2,
     [](Timeline& t) {
       t.at(150s, sent(alice, GroupMessage{.group = group, .max_response_code = 100}));
     }},
    {"msg.hop-limit", "fe80::1", mldv2,
     [](Timeline& t) { t.frames.front().datagram.hop_limit = 255; }},
    {"msg.router-alert", "192.0.2.1", igmpv2,
     [](Timeline& t) { t.frames.front().datagram.router_alert = false; }},
    {"msg.source", "2001:db8::1", mldv2, [](Timeline& t) { t.at(150s, ask({ip("2001:db8::1")})); }},
    {"msg.destination", "192.0.2.1", igmpv2,
     [](Timeline& t) {
       t.edit<MembershipQuery>([](Frame& f) { f.datagram.destination = ip("224.0.0.1"); });
     }},
    {"msg.precedence", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.frames.front().datagram.traffic_class = 0; }},
    {"member.record", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(145s, record(alice, is_exclude, ip("224.0.0.1"))); }},
    {"member.record", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(145s, record(alice, FilterType{7})); }},
    {"member.record", "192.0.2.12", igmpv3,
     [](Timeline& t) { t.at(145s, record(bob, allow, channel, {group})); }},
    {"member.record", "192.0.2.11", igmpv2,
     [](Timeline& t) { t.at(145s, older(alice, GroupMessage::Kind::leave, source)); }},
    {"query.format", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.at(216500ms, ask({.group = group, .sources = {ip("0.0.0.0")}})); }},
    {"query.format", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.frames.front().datagram = ask({.sources = {source}}); }},
    {"query.format", "192.0.2.1", igmpv2,
     [](Timeline& t) { rewrite(t.frames.front().datagram, "11640000 00000000 0000"); }},
    {"query.timers", "192.0.2.1", igmpv3, [](Timeline& t) { restate_interval(t, 10); }},
};

const RuleCases member_cases{
    {"member.change", "192.0.2.12", igmpv3,
     [](Timeline& t) { t.at(145s, record(bob, allow, channel)); }},
    {"member.change", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(149s, record(alice, is_include, group, {source})); }},
    {"member.change", "192.0.2.12", igmpv3,
     [](Timeline& t) { t.at(155s, record(bob, to_include, channel)); }},
    {"member.repeats", "192.0.2.11", igmpv3, [](Timeline& t) { silence(t, alice, 35100ms, 40s); }},
    {"member.answer", "192.0.2.11", igmpv3, [](Timeline& t) { silence(t, alice, 100s, 215s); }},
    {"member.answer", "192.0.2.11", igmpv2, [](Timeline& t) { silence(t, alice, 140s, 215s); }},
    {"member.answer", "192.0.2.11", igmpv3,
     [](Timeline& t) {
       silence(t, alice, 100s, 120s);
       t.at(113s, record(alice, is_exclude));
     }},
    {"member.delay", "192.0.2.11", igmpv3,
     [](Timeline& t) {
       silence(t, alice, 40s, 215s);
       t.every(20s, 40010ms, 215s, record(alice, is_exclude));
     }},
    {"member.version", "192.0.2.12", igmpv2,
     [](Timeline& t) { t.every(20s, 45s, 100s, record(bob, is_exclude, ip("233.252.0.2"))); }},
    {"member.version", "192.0.2.11", igmpv2,
     [](Timeline& t) {
       silence(t, bob, 100s);
       t.erase<MembershipQuery>(100s);
       t.every(20s, 100s, 241s, ask({.version = v1}));
     }},
    {"member.suppression", "192.0.2.12", igmpv2, [](Timeline& t) { t.at(129900ms, older(bob)); }},
    {"member.unspecified", "::", mldv2,
     [](Timeline& t) {
       t.edit<FilterReport>([](Frame& f) { f.datagram = sent(ip("::"), f.body()); });
     }},
    {"member.ssm", "192.0.2.11", igmpv3,
     [](Timeline& t) { t.at(145s, record(alice, is_exclude, channel)); }},
};

const RuleCases query_cases{
    {"query.interval", "192.0.2.1", igmpv3, [](Timeline& t) { restate_interval(t, 15); }},
    {"query.interval", "192.0.2.1", igmpv2,
     [](Timeline& t) { t.every(5s, 245s, 290s, ask({.version = v2})); }},
    {"query.election", "192.0.2.2", election,
     [](Timeline& t) { t.every(20s, 60s, 150s, ask({rival})); }},
    {"query.election", "192.0.2.2", election, [](Timeline& t) { t.at(172s, ask({rival})); }},
    {"query.non-querier", "192.0.2.2", election,
     [](Timeline& t) { t.at(135s, ask({rival, group})); }},
    {"query.after-leave", "192.0.2.1", igmpv2, [](Timeline& t) { silence(t, router, 215s, 220s); }},
    {"query.after-leave", "192.0.2.1", igmpv3,
     [](Timeline& t) {
       silence(t, router, 195s, 200s);
       t.at(195010ms, ask({.group = channel, .sources = {ip("198.51.100.2")}}));
     }},
    {"query.after-leave", "192.0.2.1", igmpv2,
     [](Timeline& t) {
       silence(t, router, 216s, 220s);
       t.at(215020ms, ask({.group = group, .version = v2}));
     }},
    {"query.version", "192.0.2.1", igmpv3,
     [](Timeline& t) { t.at(230s, ask({.from = rival, .version = v2})); }},
    {"query.absent", "192.0.2.1", igmpv3, [](Timeline& t) { t.erase(100s, 215s); }},
    {"query.absent", "192.0.2.11", igmpv2,
     [](Timeline& t) {
       t.erase<MembershipQuery>();
       t.erase(40s, 241s);
       t.at(400s, older(alice, GroupMessage::Kind::leave));
     }},
};

}  // namespace
}  // namespace msnip::timeline::lan
