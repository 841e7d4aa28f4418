// report.*

#include "tests/conformance/conversations.hpp"
#include "tests/conformance/rule_cases.hpp"

namespace msnip::timeline {
namespace {

constexpr Address group_3 = Address::v4(0xe8010003);

/// The receiver of the second group shows on another link.
Timeline with_receiver() {
  Timeline t = magma();
  t.settings.all_links = true;
  t.every(125s, 0s, the_end, query(ip("198.51.100.1")), 1);
  t.every(125s, 3s, the_end, membership(FilterType::is_include, group_1), 1);
  t.at(199900ms, membership(FilterType::allow, group_2), 1);
  t.at(255s, membership(FilterType::is_include, group_2), 1);
  t.at(287900ms, membership(FilterType::block, group_2), 1);
  return t;
}

Outgoing pim_join(const Address& group) {
  const std::vector<PimSource> sources{{host}};
  const std::vector<PimGroup> groups{{.group = group, .joins = sources}};
  return sent(ip("198.51.100.2"),
              PimJoinPrune{.upstream = ip("198.51.100.1"), .holdtime = 210, .groups = groups});
}

template <Timeline (*Base)()>
Timeline with_corrupt_his() {
  Timeline t = Base();
  t.settings.ignore = {"msg.checksum"};
  t.at(340s, his(121, Base == idmr ? std::optional<std::uint16_t>(0x2222) : std::nullopt))
      .datagram.payload[3] ^= 1U;
  return t;
}

void set_holdtimes(Timeline& t, std::uint16_t holdtime) {
  t.edit<Report>([&](Frame& frame) {
    Report changed = std::get<Report>(frame.body());
    changed.holdtime = holdtime;
    frame.datagram = sent(router, changed, host);
  });
}

const RuleCases report_cases{
    {"report.record-type: a record of type 0", "192.0.2.1", magma,
     [](Timeline& t) { t.at(150s, report(102, {{RecordType{0}, group_1}})); }},
    {"report.group: a unicast address for a group", "192.0.2.1", magma,
     [](Timeline& t) { t.at(150s, report(102, {transmit(host)})); }},
    {"report.conflict: HOLD and TRANSMIT of one group", "192.0.2.1", magma,
     [](Timeline& t) { t.at(150s, report(102, {hold(group_1), transmit(group_1)})); }},

    {"report.holdtime: it does not count down", "192.0.2.1", magma,
     [](Timeline& t) { set_holdtimes(t, 121); }},
    {"report.holdtime: longer than the host asked for", "192.0.2.1", magma,
     [](Timeline& t) { set_holdtimes(t, 300); }},
    {"report.holdtime: every answer is too short", "192.0.2.1", magma,
     [](Timeline& t) {
       t.erase<Report>(199s, 202s);
       t.erase<Report>(289s, 292s);
       set_holdtimes(t, 75);
     }},
    {"report.holdtime: one Report begins the countdown anew", "192.0.2.1", magma,
     [](Timeline& t) { t.at(341s, report(121, {transmit(group_1)})); }},
    {"report.unrequested: a Report long after the last HIS", "192.0.2.1", magma,
     [](Timeline& t) {
       t.erase<His>(260s);
       t.erase<Report>(300s);
       t.at(520s, report(30, {transmit(group_1)}));
     }},
    {"report.unrequested: with GenID, a Report long after the last HIS", "192.0.2.1", idmr,
     [](Timeline& t) {
       t.erase<His>(320s);
       t.erase<Report>(320s);
       t.erase(520s, 1h);
       t.at(520s, report({}, {transmit(group_1)}));
     }},
    {"report.unrequested: with GenID, answers go on after the HISs end", "192.0.2.1", idmr,
     [](Timeline& t) { t.erase<His>(260s); }},
    {"report.unrequested: a Report to a host that never solicited", "192.0.2.1", magma,
     [](Timeline& t) {
       t.settings.robustness = 2;
       t.settings.his_interval = 60s;
       t.at(400s, report(100, {transmit(group_1)}, router, ip("192.0.2.99")));
     }},
    {"report.unmanaged-group: a HOLD outside the advertised range", "192.0.2.1", magma,
     [](Timeline& t) { t.at(150s, report(102, {hold(ip("239.1.1.1"))})); }},
    {"report.unmanaged-group: a TRANSMIT outside the map's range", "192.0.2.1", idmr,
     [](Timeline& t) { t.at(150s, report({}, {transmit(ip("239.1.1.1"))})); }},
    {"report.unmanaged-group: a TRANSMIT outside ff3x::/32", "fe80::1", magma_ipv6,
     [](Timeline& t) {
       t.at(150s, report(102, {transmit(ip("ff0e::1"))}, ip("fe80::1"), ip("2001:db8::a")));
     }},
    {"report.unmanaged-group: TRANSMITs go on after the range has moved", "192.0.2.1", magma,
     [](Timeline& t) {
       t.erase<Advertisement>(400s);
       t.every(20s, 400s, the_end, advertisement({.ranges = {"232.2/16"}}));
     }},

    {"report.repeats: a HOLD is sent once", "192.0.2.1", magma,
     [](Timeline& t) { t.erase<Report>(291s, 292s); }},
    {"report.repeats: the copies are 0.1 s apart", "192.0.2.1", magma,
     [](Timeline& t) {
       t.edit<Report>([](Frame& f) { f.time = f.time == 201s ? 200100ms : f.time; });
     }},
    {"report.repeats: with GenID, the copies take 3 s", "192.0.2.1", idmr,
     [](Timeline& t) {
       t.edit<Report>([](Frame& f) { f.time = f.time == 201s ? 203s : f.time; });
     }},
    {"report.repeats: more copies than the given robustness", "192.0.2.1", magma,
     [](Timeline& t) {
       t.settings.robustness = 2;
       for (std::uint16_t i = 0; i < 3; ++i)
         t.at(202s + i * 1s, report(110 - i, {transmit(group_2)}));
     }},
    {"report.repeats: a TRANSMIT is repeated after a HOLD", "192.0.2.1", magma,
     [](Timeline& t) {
       t.at(200500ms, report(112, {hold(group_2)}));
       t.at(201500ms, report(111, {hold(group_2)}));
     }},
    {"report.repeats: copies go on for 45 s", "192.0.2.1", magma,
     [](Timeline& t) {
       for (std::uint16_t i = 0; i < 15; ++i)
         t.at(204s + i * 3s, report(108 - 3 * i, {transmit(group_2)}));
     }},
    {"report.answer: one HIS gets none", "192.0.2.1", magma,
     [](Timeline& t) { t.erase<Report>(371s, 372s); }},
    {"report.answer: it leaves out the second group", "192.0.2.1", idmr,
     [](Timeline& t) {
       t.erase<Report>(251s, 252s);
       t.at(251002ms, report({}, {transmit(group_1)}));
     }},
    {"report.answer: it leaves out the first group", "192.0.2.1", idmr,
     [](Timeline& t) {
       t.erase<Report>(251s, 252s);
       t.at(251002ms, report({}, {transmit(group_2)}));
     }},
    {"report.answers-invalid: an HIS with a wrong checksum", "192.0.2.1", with_corrupt_his<magma>,
     [](Timeline& t) { t.at(340002ms, report(121, {transmit(group_1)})); }},
    {"report.answers-invalid: with GenID, an HIS with a wrong checksum", "192.0.2.1",
     with_corrupt_his<idmr>, [](Timeline& t) { t.at(340002ms, report({}, {transmit(group_1)})); }},
    {"report.answers-invalid: HISs without Router Alert", "192.0.2.1", with_corrupt_his<magma>,
     [](Timeline& t) { t.edit<His>([](Frame& f) { f.datagram.router_alert = false; }); }},
    {"report.lapse: the answers pause for 200 s", "192.0.2.1", magma,
     [](Timeline& t) { t.erase<Report>(300s, 500s); }},
    {"report.lapse: with GenID, the answers end", "192.0.2.1", idmr,
     [](Timeline& t) { t.erase<Report>(450s); }},
    {"report.lapse: the holdtime is shorter than the host's period", "192.0.2.1", magma,
     [](Timeline& t) { set_holdtimes(t, 55); }},

    {"report.missing-transmit: an IGMP join is not announced", "192.0.2.1", with_receiver,
     [](Timeline& t) { t.at(400s, membership(FilterType::to_include, group_3), 1); }},
    {"report.missing-transmit: a PIM join is not announced", "192.0.2.1", with_receiver,
     [](Timeline& t) {
       t.at(390s, sent(ip("198.51.100.2"), PimHello{}), 1);
       t.at(400s, pim_join(group_3), 1);
     }},
    {"report.missing-transmit: a HOLD while a receiver is left", "192.0.2.1", with_receiver,
     [](Timeline& t) { t.at(400s, report(92, {hold(group_1)})); }},
    {"report.missing-transmit: a join is announced 3 s late", "192.0.2.1", with_receiver,
     [](Timeline& t) {
       t.erase<Report>(200s, 201s);
       t.edit<Report>([](Frame& f) { f.time = f.time == 201s ? 203s : f.time; });
     }},
    {"report.missing-transmit: the router sends no Report at all", "192.0.2.1", with_receiver,
     [](Timeline& t) { t.erase<Report>(); }},
    {"report.missing-hold: a leave is not announced", "192.0.2.1", with_receiver,
     [](Timeline& t) { t.erase<Report>(290s, 292s); }},
    {"report.missing-hold: a group that never had a receiver is refreshed", "192.0.2.1",
     with_receiver,
     [](Timeline& t) { t.every(60s, 191500ms, the_end, report(121, {transmit(group_3)})); }},
};

}  // namespace
}  // namespace msnip::timeline
