// range.*, map.*, discovery.*, mrd.* and proxy.*

#include "tests/conformance/conversations.hpp"
#include "tests/conformance/rule_cases.hpp"

namespace msnip::timeline {
namespace {

constexpr Address proxy = Address::v4(0xcb007101);  // 203.0.113.1

void advertise_instead(Timeline& t, const Advertised& advertised, Duration period = 20s,
                       LinkId link = 0) {
  std::erase_if(t.frames, [&](const Frame& frame) {
    return frame.datagram.source == advertised.from && frame.is<Advertisement>();
  });
  t.every(period, 5s, the_end, advertisement(advertised), link);
}

void map_instead(Timeline& t, Duration period, const Outgoing& map) {
  t.erase<RangeMap>();
  t.every(period, 500ms, the_end, map);
}

Timeline two_routers() {
  Timeline t = magma();
  advertise_instead(t, {.from = other_router});
  return t;
}

Timeline solicited() {
  Timeline t = magma();
  t.at(305s, sent(host, Solicitation{}));
  t.at(306s, advertisement());
  return t;
}

/// The host is on link 1, behind a proxy.
Timeline proxied() {
  Timeline t = magma();
  t.settings.proxies = {proxy};
  for (const Frame& frame : std::vector(t.frames)) {
    if (frame.is<Advertisement>()) continue;
    t.at(frame.time + (frame.is<Report>() ? 1ms : -1ms), frame.datagram, 1);
  }
  advertise_instead(t, {.from = proxy}, 20s, 1);
  t.every(125s, 3s, the_end, query(proxy), 1);
  return t;
}

const RuleCases router_cases{
    {"range.prefix: a unicast range in a map", "192.0.2.1", idmr,
     [](Timeline& t) { map_instead(t, 60s, range_map(121, "10/8")); }},
    {"range.prefix: a range that covers 224.0.0.0/24", "192.0.2.1", magma,
     [](Timeline& t) { advertise_instead(t, {.ranges = {"224/4"}}); }},
    {"range.prefix: a mask of 40 bits", "192.0.2.1", magma,
     [](Timeline& t) {
       rewrite(t.at(7s, advertisement()).datagram, "30140000 007d0002 0300 0402 28e8");
     }},

    {"map.holdtime: 100 s for a period of 60 s", "192.0.2.1", idmr,
     [](Timeline& t) { t.edit<RangeMap>([](Frame& f) { f.datagram = range_map(100); }); }},
    {"map.robustness: a holdtime of one period", "192.0.2.1", idmr,
     [](Timeline& t) { map_instead(t, 60s, range_map(61)); }},
    {"map.interval: one map is left out", "192.0.2.1", idmr,
     [](Timeline& t) { t.erase<RangeMap>(360s, 361s); }},
    {"map.interval: a map between two periodic ones", "192.0.2.1", idmr,
     [](Timeline& t) { t.at(390s, range_map()); }},
    {"map.sender: a map from a router that is not the querier", "192.0.2.2", idmr,
     [](Timeline& t) { t.at(300s, range_map(121, "232/8", other_router)); }},
    {"map.triggered: a new host draws no map", "192.0.2.1", idmr,
     [](Timeline& t) { t.erase<RangeMap>(130s, 133s); }},
    {"map.triggered: a new host draws too few maps", "192.0.2.1", idmr,
     [](Timeline& t) { t.erase<RangeMap>(131500ms, 133s); }},
    {"map.triggered: a new range draws no extra map", "192.0.2.1", idmr,
     [](Timeline& t) {
       t.edit<RangeMap>(
           [](Frame& f) { f.datagram = range_map(121, f.time > 400s ? "232/7" : "232/8"); });
     }},

    {"discovery.operation-option: Advertisements without it", "192.0.2.1", magma,
     [](Timeline& t) { advertise_instead(t, {.operation = false}); }},
    {"discovery.operation-option: an ND Advertisement without it", "fe80::1", magma_ipv6,
     [](Timeline& t) {
       t.erase<NdAdvertisement>();
       t.at(300s, nd_advertisement(false));
     }},
    {"discovery.option-format: an Operation option with a value", "192.0.2.1", magma,
     [](Timeline& t) {
       rewrite(t.at(7s, advertisement()).datagram, "30140000 007d0002 03020000 0402 08e8");
     }},
    {"discovery.option-format: a prefix that is shorter than its mask", "192.0.2.1", magma,
     [](Timeline& t) {
       rewrite(t.at(7s, advertisement()).datagram, "30140000 007d0002 0300 0402 10e8");
     }},
    {"discovery.option-format: a prefix with bits beyond its mask", "192.0.2.1", magma,
     [](Timeline& t) {
       rewrite(t.at(7s, advertisement()).datagram, "30140000 007d0002 0300 0403 09e801");
     }},
    {"discovery.option-format: an ND Operation option that is not all zeros", "fe80::1", magma_ipv6,
     [](Timeline& t) {
       rewrite(t.at(7s, nd_advertisement(true)).datagram,
               "86000000 40000708 00000000 00000000 fd01 000000000001");
     }},
    {"discovery.option-format: a stray byte after a prefix", "192.0.2.1", magma,
     [](Timeline& t) {
       rewrite(t.at(7s, advertisement()).datagram, "30140000 007d0002 0300 0403 08e800");
     }},
    {"discovery.option-format: idmr-01's whole prefix in a later revision", "192.0.2.1", magma,
     [](Timeline& t) {
       rewrite(t.at(147s, advertisement()).datagram, "30140000 007d0002 0300 0405 08e8000000");
     }},
    {"discovery.range-option: there is none", "192.0.2.1", magma,
     [](Timeline& t) { advertise_instead(t, {.ranges = {}}); }},
    {"discovery.range-option: there are two", "192.0.2.1", magma,
     [](Timeline& t) { advertise_instead(t, {.ranges = {"233/8", "232/8"}}); }},
    {"discovery.range-mismatch: a second router advertises a narrower range", "192.0.2.2",
     two_routers,
     [](Timeline& t) { advertise_instead(t, {.from = other_router, .ranges = {"232.1/16"}}); }},
    {"discovery.mixed-link: a second router lacks MSNIP", "192.0.2.1", two_routers,
     [](Timeline& t) { advertise_instead(t, {.from = other_router, .operation = false}); }},
    {"discovery.silent: a router sends Reports and never advertises", "192.0.2.1", magma,
     [](Timeline& t) { t.erase<Advertisement>(); }},

    {"mrd.interval: every 30 s where 20 s is stated", "192.0.2.1", magma,
     [](Timeline& t) { advertise_instead(t, {}, 30s); }},
    {"mrd.interval: every 10 s where 20 s is stated", "192.0.2.1", magma,
     [](Timeline& t) { advertise_instead(t, {}, 10s); }},
    {"mrd.interval: 200 s is more than is allowed", "192.0.2.1", magma,
     [](Timeline& t) { advertise_instead(t, {.interval = 200}, 200s); }},
    {"mrd.answer: a Solicitation gets none", "192.0.2.1", solicited,
     [](Timeline& t) { t.erase<Advertisement>(306s, 307s); }},

    {"mrd.answer: it comes after 5 s", "192.0.2.1", solicited,
     [](Timeline& t) {
       t.edit<Advertisement>([](Frame& f) { f.time += f.time == 306s ? 4s : 0s; });
     }},

    {"proxy.forward: HISs are not passed upstream", "203.0.113.1", proxied,
     [](Timeline& t) {
       std::erase_if(t.frames, [](const Frame& f) { return f.link == 0 && f.is<His>(); });
     }},
    {"proxy.operation-option: the proxy advertises without it", "203.0.113.1", proxied,
     [](Timeline& t) { advertise_instead(t, {.from = proxy, .operation = false}, 20s, 1); }},
    {"proxy.operation-option: the proxy does not advertise", "203.0.113.1", proxied,
     [](Timeline& t) {
       std::erase_if(t.frames, [](const Frame& f) { return f.link == 1 && f.is<Advertisement>(); });
     }},
    {"proxy.range: the proxy advertises a wider range", "203.0.113.1", proxied,
     [](Timeline& t) { advertise_instead(t, {.from = proxy, .ranges = {"232/7"}}, 20s, 1); }},
};

}  // namespace
}  // namespace msnip::timeline
