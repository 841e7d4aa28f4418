#include "src/model/audience.hpp"

#include "tests/model/timeline.hpp"

namespace msnip {
namespace {

struct Bystander {
  const Address source = ip("192.0.2.10");
  const Address router = ip("192.0.2.1");
  const Address ann = ip("192.0.2.20");
  const Address bob = ip("192.0.2.21");
  Address group = ip("232.1.1.1");
  Audience audience;

  Bystander() { audience.source_specific = GroupRange::ssm(Family::ipv4); }

  void hear(Duration time, const Outgoing& datagram) {
    until(time);
    audience.receive(Time(time), {datagram.view(), Time(time), ++frames_},
                     decode(datagram.view()).value());
    note(time);
  }
  void report(Duration time, const Address& from, FilterType type) {
    hear(time, filter_report(from, type, group, {source}));
  }
  void ask(Duration time, std::uint16_t tenths) {
    const std::vector sources{source};
    hear(time, datagram_of(
                   MembershipQuery{.max_response_code = tenths, .group = group, .sources = sources},
                   router));
  }
  void hello(Duration time, const Address& from, std::string_view prune_delay = "") {
    const auto data = unhex(prune_delay);
    const std::vector<PimOption> options{{.type = PimOption::lan_prune_delay, .data = data}};
    hear(time, datagram_of(PimHello{options}, from));
  }
  void pim(Duration time, const Address& from, bool joins, const Address& upstream,
           std::uint16_t holdtime = 210) {
    const std::vector<PimSource> sources{{source}};
    std::vector<PimGroup> groups{{group}};
    (joins ? groups[0].joins : groups[0].prunes) = sources;
    hear(time, datagram_of(PimJoinPrune{upstream, {}, holdtime, groups}, from));
  }

  /// Each change up to the end, such as "10 s: 2" for two sure receivers, "maybe" or "none".
  Lines story() {
    until(24h);
    CHECK(audience.size() == 0);
    return story_;
  }

 private:
  void until(Duration time) {
    while (is_due(audience.next_deadline(), Time(time))) {
      const Time due = audience.next_deadline().value();
      audience.advance(due);
      note(due.time_since_epoch());
    }
    audience.advance(Time(time));
  }
  void note(Duration time) {
    if (audience.take_changes().empty()) return;
    const std::size_t sure = audience.receivers({source, group}).size();
    const std::string doubt = audience.may_be_wanted({source, group}) ? "maybe" : "none";
    const std::string state = sure > 0 ? std::to_string(sure) : doubt;
    if (std::exchange(state_, state) == state) return;
    story_.push_back(std::to_string(time / 1s) + " s: " + state);
  }

  FrameNumber frames_ = 0;
  std::string state_ = "none";
  Lines story_;
};

using enum FilterType;

}  // namespace

TEST_CASE_METHOD(Bystander, "a silent receiver is sure for 260 s, and possible for 270 s") {
  report(0s, ann, allow);
  report(10s, ann, is_include);
  CHECK(audience.receivers({source, group}).at(0).frame == 1);
  CHECK(audience.complete_after(Time(5s)) == Time(275s));
  CHECK(story() == Lines{"0 s: 1", "270 s: maybe", "280 s: none"});
}

TEST_CASE_METHOD(Bystander, "the first Query's timers also hold for what came before it") {
  report(0s, ann, allow);
  hear(10s, datagram_of(MembershipQuery{.max_response_code = 50, .flags = 3, .interval_code = 20},
                        router));
  CHECK(story() == Lines{"0 s: 1", "65 s: maybe", "70 s: none"});
}

TEST_CASE_METHOD(Bystander, "one receiver's leave does not remove another") {
  report(0s, ann, allow);
  report(0s, bob, allow);
  report(10s, ann, block);
  report(20s, bob, block);
  CHECK(story() == Lines{"0 s: 1", "0 s: 2", "10 s: 1", "20 s: maybe", "22 s: none"});
}

TEST_CASE_METHOD(Bystander, "a Query that nobody answers removes every receiver") {
  report(0s, bob, allow);
  ask(5s, 10);
  report(5500ms, bob, is_include);
  ask(10s, 10);
  CHECK(story() == Lines{"0 s: 1", "11 s: maybe", "12 s: none"});
}

TEST_CASE_METHOD(Bystander, "the last-member time follows the Queries, in length and number") {
  report(0s, ann, allow);
  report(10s, ann, block);
  ask(10s, 30);
  ask(13s, 30);
  const bool third = GENERATE(false, true);
  if (third) ask(16001ms, 30);
  CHECK(story() == Lines{"0 s: 1", "10 s: maybe", third ? "19 s: none" : "16 s: none"});
}

TEST_CASE_METHOD(Bystander, "EXCLUDE is ignored in the SSM range, and names no source outside it") {
  const bool ssm = GENERATE(true, false);
  if (!ssm) group = ip("239.1.1.1");
  report(0s, ann, allow);
  hear(100s, filter_report(ann, to_exclude, group, {}));
  CHECK(story() == (ssm ? Lines{"0 s: 1", "260 s: maybe", "270 s: none"}
                        : Lines{"0 s: 1", "100 s: maybe", "370 s: none"}));
}

TEST_CASE_METHOD(Bystander,
                 "a Report that must be dropped is nothing, and one that may be is doubt") {
  Outgoing datagram = filter_report(ann, allow, group, {source});
  datagram.payload[2] ^= 1U;
  hear(0s, datagram);
  datagram.payload[2] ^= 1U;
  datagram.router_alert = false;
  hear(10s, datagram);
  CHECK(story() == Lines{"10 s: maybe", "280 s: none"});
}

TEST_CASE_METHOD(Bystander, "only a PIM neighbour's join is sure, for the longer holdtime") {
  pim(0s, ann, true, router);
  hello(10s, ann);
  pim(20s, ann, true, router, 300);
  pim(30s, ann, true, router, 10);
  CHECK(audience.receivers({source, group}).at(0).upstream == router);
  CHECK(story() == Lines{"0 s: maybe", "20 s: 1", "320 s: none"});
}

TEST_CASE_METHOD(Bystander, "a Prune concerns only the upstream router that it names") {
  hello(0s, ann);
  pim(0s, ann, true, router);
  pim(10s, ann, false, ip("192.0.2.2"));
  pim(20s, ann, false, router);
  CHECK(story() == Lines{"0 s: 1", "20 s: maybe", "23 s: none"});
}

TEST_CASE_METHOD(Bystander,
                 "a Prune waits for the LAN prune delay, if every neighbour states one") {
  const bool all = GENERATE(true, false);
  hello(0s, ann, "03e8 1f40");
  hello(0s, bob, all ? "01f4 09c4" : "");
  pim(0s, ann, true, router);
  pim(10s, bob, false, router);
  pim(12s, ann, true, router);
  pim(20s, bob, false, router);
  CHECK(story() == Lines{"0 s: 1", all ? "29 s: none" : "23 s: none"});
}

}  // namespace msnip
