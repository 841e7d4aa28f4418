#include "tests/conformance/membership_story.hpp"

namespace msnip::timeline::lan {
namespace {

/// Answers the Queries from `first` until before `end`, after delays that vary.
void answer(Timeline& t, Duration first, Duration end, const Outgoing& report) {
  for (Duration query = first; query < end; query += 20s) {
    t.at(query + 500ms + query / 20s * 7 % 9 * 1s, report);
  }
}

void twice(Timeline& t, Duration time, const Outgoing& datagram, Duration apart = 500ms) {
  t.at(time, datagram);
  t.at(time + apart, datagram);
}

}  // namespace

Outgoing ask(const Ask& query) {
  const bool newest = query.version == MembershipVersion::igmpv3;
  const unsigned second = query.from.family() == Family::ipv4 ? 10 : 1000;
  const unsigned seconds = query.version == MembershipVersion::igmpv1 ? 0
                           : query.group.is_unspecified()             ? 10
                                                                      : 1;
  return sent(query.from,
              MembershipQuery{.max_response_code = static_cast<std::uint16_t>(seconds * second),
                              .group = query.group,
                              .filters = newest,
                              .flags = 2,
                              .interval_code = query.interval,
                              .sources = query.sources});
}

Outgoing record(const Address& from, FilterType type, const Address& of,
                const std::vector<Address>& sources) {
  const std::vector<FilterRecord> records{{type, of, sources}};
  return sent(from, FilterReport{.records = records});
}

Outgoing older(const Address& from, GroupMessage::Kind kind, const Address& of) {
  return sent(from, GroupMessage{kind, of});
}

Timeline empty() {
  Timeline t;
  t.settings.protocols = {Protocol::igmp, Protocol::mld};
  return t;
}

void silence(Timeline& t, const Address& sender, Duration first, Duration end) {
  std::erase_if(t.frames, [&](const Frame& frame) {
    return frame.datagram.source == sender && frame.time >= first && frame.time < end;
  });
}

Timeline igmpv3() {
  using enum FilterType;
  Timeline t = empty();
  t.every(20s, 0s, 241s, ask());
  twice(t, 35s, record(alice, to_exclude));
  answer(t, 40s, 215s, record(alice, is_exclude));
  twice(t, 215s, record(alice, to_include));
  twice(t, 215010ms, ask({.group = group}), 1s);
  twice(t, 55s, record(bob, allow, channel, {source}));
  answer(t, 60s, 195s, record(bob, is_include, channel, {source}));
  twice(t, 195s, record(bob, block, channel, {source}));
  twice(t, 195010ms, ask({.group = channel, .sources = {source}}), 1s);
  return t;
}

Timeline igmpv2() {
  constexpr auto version = MembershipVersion::igmpv2;
  Timeline t = empty();
  t.every(20s, 0s, 241s, ask({.version = version}));
  twice(t, 35s, older(alice));
  answer(t, 40s, 100s, older(alice));
  twice(t, 75s, older(bob));
  answer(t, 100s, 120s, older(bob));
  answer(t, 120s, 215s, older(alice));
  t.at(215s, older(alice, GroupMessage::Kind::leave));
  twice(t, 215010ms, ask({.group = group, .version = version}), 1s);
  return t;
}

Timeline election() {
  Timeline t = empty();
  t.every(20s, 0s, 45s, ask({rival}));
  t.every(20s, 45s, 146s, ask());
  t.every(20s, 190s, 241s, ask({rival}));
  t.at(135s, ask({.group = group}));
  return t;
}

Timeline mldv2() {
  const Address host = ip("fe80::11");
  const Address wide = ip("ff0e::db8:0:1");
  Timeline t = empty();
  t.every(20s, 0s, 241s, ask({ip("fe80::1")}));
  twice(t, 35s, record(ip("::"), FilterType::to_exclude, wide));
  twice(t, 37s, record(host, FilterType::to_exclude, wide));
  answer(t, 40s, 240s, record(host, FilterType::is_exclude, wide));
  for (Frame& frame : t.frames) frame.station = frame.is<FilterReport>() ? 0x11 : 1;
  return t;
}

}  // namespace msnip::timeline::lan
