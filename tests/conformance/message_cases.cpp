// msg.*, his.* and host.*

#include "tests/conformance/conversations.hpp"
#include "tests/conformance/rule_cases.hpp"

namespace msnip::timeline {
namespace {

/// A second link, on which the router has another address and no host speaks.
Timeline two_links() {
  Timeline t = magma();
  t.every(20s, 1s, the_end, advertisement({.from = ip("198.51.100.1")}), 1);
  for (Frame& frame : t.frames)
    frame.station = 1 + frame.datagram.source.bytes()[3] + 256 * frame.link;
  return t;
}

Timeline link_local_host() {
  Timeline t;
  t.every(60s, 0s, the_end, his(121, {}, ip("fe80::a")));
  return t;
}

void solicit_instead(Timeline& t, Duration period, std::uint16_t holdtime) {
  t.erase<His>();
  t.erase<Report>();
  t.every(period, 130s, the_end, his(holdtime));
}

const RuleCases message_cases{
    {"msg.checksum: a flipped bit in an HIS", "192.0.2.10", magma,
     [](Timeline& t) { t.at(150s, his()).datagram.payload[3] ^= 1U; }},
    {"msg.length: a Report with fewer records than its count", "192.0.2.1", magma,
     [](Timeline& t) {
       rewrite(t.at(150s, report(102, {})).datagram, "25020000 00660000 01000000 e8010001");
     }},
    {"msg.length: an HIS that ends before its holdtime", "192.0.2.10", magma,
     [](Timeline& t) { rewrite(t.at(150s, his()).datagram, "24000000"); }},
    {"msg.trailing-bytes: two stray bytes after each HIS", "192.0.2.10", magma,
     [](Timeline& t) { t.edit<His>([](Frame& f) { rewrite(f.datagram, "24000000 0079 abcd"); }); }},
    {"msg.reserved: a reserved bit in a record", "192.0.2.1", magma,
     [](Timeline& t) { t.at(150s, report(102, {{RecordType::transmit, group_1, 1}})); }},
    {"msg.reserved: a reserved bit in a map's range", "192.0.2.1", idmr,
     [](Timeline& t) {
       rewrite(t.at(150s, range_map()).datagram, "23010000 00000079 e8000000 08000100");
     }},
    {"msg.hop-limit: Advertisements with a TTL of 2", "192.0.2.1", magma,
     [](Timeline& t) { t.edit<Advertisement>([](Frame& f) { f.datagram.hop_limit = 2; }); }},
    {"msg.router-alert: maps without Router Alert", "192.0.2.1", idmr,
     [](Timeline& t) { t.edit<RangeMap>([](Frame& f) { f.datagram.router_alert = false; }); }},
    {"msg.source: an IPv6 Report from a global address", "2001:db8::1", magma_ipv6,
     [](Timeline& t) { t.at(150s, report(102, {}, ip("2001:db8::1"), ip("2001:db8::a"))); }},
    {"msg.source: an HIS from a group address", "232.1.0.1", magma,
     [](Timeline& t) { t.at(150s, his(121, {}, group_1)); }},
    {"msg.destination: a Report to a group", "192.0.2.1", magma,
     [](Timeline& t) { t.at(150s, report(102, {}, router, group_1)); }},
    {"msg.destination: a map to idmr-00's group under idmr-01", "192.0.2.1", idmr,
     [](Timeline& t) {
       t.settings.revisions = Revision::idmr_01;
       t.edit<RangeMap>([](Frame& f) { f.datagram.destination = ip("224.0.0.22"); });
     }},
    {"msg.forwarded: a router passes an HIS on to another link", "198.51.100.1", two_links,
     [](Timeline& t) { t.at(191001ms, his(), 1).station = 258; }},
    {"msg.mixed-layout: an HIS without a GenID among those with one", "192.0.2.11", idmr,
     [](Timeline& t) { t.at(150s, his(121, {}, ip("192.0.2.11"))); }},
    {"msg.mixed-layout: a Report without a holdtime among those with one", "192.0.2.2", magma,
     [](Timeline& t) { t.at(191005ms, report({}, {transmit(group_1)}, other_router)); }},

    {"msg.mixed-layout: a host with GenIDs among those without", "192.0.2.11", magma,
     [](Timeline& t) {
       t.at(140s, his(121, 7, ip("192.0.2.11")));
       t.every(60s, 140300ms, the_end, his(121, 8, ip("192.0.2.11")));
     }},

    {"his.global-source: an IPv6 HIS from a global address", "2001:db8::a", link_local_host,
     [](Timeline& t) { t.at(1s, his(121, {}, ip("2001:db8::a"))); }},
    {"his.holdtime: 100 s for a period of 60 s", "192.0.2.10", magma,
     [](Timeline& t) { solicit_instead(t, 60s, 100); }},
    {"his.holdtime: 91 s for a period of 60 s", "192.0.2.10", magma,
     [](Timeline& t) { solicit_instead(t, 60s, 91); }},
    {"his.holdtime: shorter than the period", "192.0.2.10", magma,
     [](Timeline& t) { solicit_instead(t, 60s, 30); }},
    {"his.holdtime: zero", "192.0.2.10", magma, [](Timeline& t) { t.at(150s, his(0)); }},
    {"his.holdtime: it does not fit the timers that the user gave", "192.0.2.10", magma,
     [](Timeline& t) {
       t.settings.robustness = 3;
       t.settings.his_interval = 60s;
     }},
    {"his.holdtime: 121 s for a period of 90 s", "192.0.2.10", magma,
     [](Timeline& t) { solicit_instead(t, 90s, 121); }},
    {"his.robustness: a holdtime of one period", "192.0.2.10", magma,
     [](Timeline& t) { solicit_instead(t, 60s, 61); }},
    {"his.interval: one HIS is left out", "192.0.2.10", magma,
     [](Timeline& t) { t.erase<His>(310s, 312s); }},
    {"his.interval: an HIS between two periodic ones", "192.0.2.10", magma,
     [](Timeline& t) { t.at(340s, his()); }},
    {"his.interval: one period is 5 s too long", "192.0.2.10", magma,
     [](Timeline& t) { t.edit<His>([](Frame& f) { f.time += f.time > 300s ? 5s : 0s; }); }},
    {"his.startup: a single HIS", "192.0.2.10", magma, [](Timeline& t) { t.erase(130s, 131s); }},
    {"his.startup: one HIS too many", "192.0.2.10", magma, [](Timeline& t) { t.at(129s, his()); }},
    {"his.startup: the HISs are 5 s apart", "192.0.2.10", magma,
     [](Timeline& t) { t.edit<His>([](Frame& f) { f.time = f.time == 130s ? 126s : f.time; }); }},
    {"his.startup: the HISs are 0.1 s apart", "192.0.2.10", magma,
     [](Timeline& t) {
       t.edit<His>([](Frame& f) { f.time = f.time == 130s ? 130900ms : f.time; });
     }},
    {"his.startup: with GenID, the HISs take 3 s", "192.0.2.10", idmr,
     [](Timeline& t) { t.edit<His>([](Frame& f) { f.time = f.time == 130s ? 128s : f.time; }); }},
    {"his.genid: a new one in every HIS", "192.0.2.10", idmr,
     [](Timeline& t) {
       t.edit<His>(
           [](Frame& f) { f.datagram = his(121, static_cast<std::uint16_t>(f.time / 1s)); });
     }},

    {"host.data-on-hold: data after a HOLD", "192.0.2.10", magma,
     [](Timeline& t) { t.at(300s, data(group_2)); }},
    {"host.data-on-hold: data to a managed group that no Report named", "192.0.2.10", idmr,
     [](Timeline& t) { t.at(150s, data(ip("232.9.9.9"))); }},
    {"host.data-on-hold: data after a HOLD in IPv6", "2001:db8::a", magma_ipv6,
     [](Timeline& t) { t.at(300s, data(ip("ff3e::8000:2"), ip("2001:db8::a"))); }},
};

}  // namespace
}  // namespace msnip::timeline
