// Correct conversations that a hasty checker would accuse.

#include "tests/conformance/dwr_story.hpp"
#include "tests/support/catch.hpp"

namespace msnip::dwr_test {
namespace {

TEST_CASE("A correct conversation passes, wherever the capture starts and ends") {
  const DwrFormat format = GENERATE(DwrFormat::dwr_00, DwrFormat::dwr_01, DwrFormat::udp);
  const Story whole({1, format}, GENERATE(Items{}, Items{unicast}));
  for (const timeline::Frame& first : whole.frames) {
    for (const timeline::Frame& last : whole.frames) {
      if (first.time <= last.time)
        CHECK(Story(whole).cut(first.time, last.time).findings().empty());
    }
  }
}

TEST_CASE("Correct border routers are not accused") {
  constexpr Peer north{1};
  constexpr Peer south{9};
  Story story;
  SECTION("one starts, and queries until it hears the better") { story.add(150s, south.query()); }
  SECTION("and later restarts") { story.add(150s, south.query()).add(1000s, south.query()); }
  SECTION("it checks a Leave before it has heard the better") {
    story.add(650s, south.query());
    story.add(700020ms, south.fast_query({second_group}));
    story.add(701020ms, south.fast_query({second_group}));
  }
  SECTION("the querier dies, and another takes over in time") {
    story.add(150s, south.query()).cut(0s, 1000s);
    story.add(1560s, south.query()).add(1577s, Peer{50}.report({first_group}));
    story.add(1860s, south.query());
  }
  SECTION("a better priority displaces a lower address") {
    constexpr Peer better{.host = 9, .priority = 10};
    story.cut(0s, 1000s).add(1000s, better.query()).add(1017s, Peer{50}.report({first_group}));
    story.add(1300s, better.query());
  }
  SECTION("the querier restarts") {
    story.cut(0s, 1000s).add(1000s, north.query()).add(1017s, Peer{50}.report({first_group}));
    story.add(1300s, north.query());
  }
  SECTION("the querier is gone when a Leave comes") { story.silence(north, 650s); }
  SECTION("the first group Query is answered") {
    story.remove(701010ms).add(700500ms, Peer{51}.report({second_group}));
  }
  SECTION("an authoritative Leave needs no Query") {
    story.replace(700s, Peer{50}.leave({second_group})).remove(700010ms).remove(701010ms);
  }
  SECTION("nor does a group with the I bit") {
    story.add(800s, Peer{50}.weak_leave({third_group, unknown(DwrItem::i_bit)}));
  }
  SECTION("a Query with S set goes unanswered, on or off the schedule") {
    story.add(450s, north.query({unknown(DwrItem::s_bit)}));
    story.replace(1200s, north.query({unknown(DwrItem::s_bit)})).remove(1217s);
  }
  SECTION("a dwr-00 domain has other timers") {
    constexpr Peer quick{.format = DwrFormat::dwr_00, .response = 5s};
    constexpr Peer heir{.host = 9, .format = DwrFormat::dwr_00, .response = 5s};
    story.frames.clear();
    story.add(1s, heir.query()).add(10s, quick.query()).add(55s, heir.query());
    story.add(75s, heir.query()).add(95s, heir.query()).add(115s, heir.query());
  }
  CHECK_THAT(story.findings(), Catch::Matchers::Equals(""));
}

TEST_CASE("Correct interior routers are not accused") {
  constexpr Peer west{50};
  constexpr Peer east{51};
  Story story;
  SECTION("two Reports cross") { story.add(317050ms, east.report({first_group})); }
  SECTION("one is suppressed, and later leaves without a word") {
    story.replace(917s, east.report({first_group})).add(1000s, east.report({third_group}));
    story.replace(1217s, east.report({first_group, third_group}));
    story.replace(1517s, east.report({first_group, third_group}));
    story.add(1600s, west.report({second_group}));
  }
  SECTION("one falls silent for good") { story.silence(west, 800s); }
  SECTION("a new group is reported during a general Query") {
    story.add(330s, east.report({third_group}));
  }
  SECTION("or during a restricted one") { story.add(700500ms, east.report({third_group})); }
  SECTION("a known router gains a group that another has answered for") {
    story.add(200s, east.report({third_group})).add(250s, east.leave({third_group}));
    story.add(330s, east.report({first_group}));
  }
  SECTION("a Report with S set suppresses nothing") {
    story.add(305s, east.report({first_group, unknown(DwrItem::s_bit)}));
    story.add(605s, east.report({unknown(DwrItem::s_bit), first_group}));
  }
  SECTION("a mask follows an offer") {
    story = Story({1}, {mask_offer});
    story.replace(1217s, west.report({group("239.1.0.0"), mask_24}));
  }
  SECTION("or the first Query that makes none") {
    story.replace(900s, Peer{1}.query({mask_offer}));
    story.replace(1217s, west.report({group("239.1.0.0"), mask_24}));
  }
  SECTION("two send the same group by unicast") {
    story = Story({1}, {unicast});
    story.add(330s, east.reply({1}, {first_group})).add(630s, east.reply({1}, {first_group}));
  }
  SECTION("a new group is multicast while replies are unicast") {
    story = Story({1}, {unicast});
    story.add(330s, east.report({third_group}));
  }
  SECTION("the capture shows no unicast") {
    story = Story({1}, {unicast});
    std::erase_if(story.frames,
                  [](const auto& frame) { return !frame.datagram.destination.is_multicast(); });
    story.add(200s, west.report({first_group}));
  }
  SECTION("an unauthenticated address is ignored") { story = Story({1}, {unicast_to_collector}); }
  SECTION("an authenticated one is followed") {
    story.replace(1200s, Peer{.authenticated = true}.query({unicast_to_collector}));
    story.replace(1217s, west.reply(collector, {first_group}));
  }
  SECTION("the querier reports a member of its own before its summary") {
    story = Story({1}, {unicast});
    story.add(359s, Peer{1}.report({first_group}));
  }
  CHECK_THAT(story.findings(), Catch::Matchers::Equals(""));
}

TEST_CASE("The faults of a capture are not those of a DWR router") {
  Story story;
  SECTION("no UDP checksums") {
    for (auto& frame : story.frames) frame.datagram.payload[6] = frame.datagram.payload[7] = 0;
  }
  SECTION("a Report is cut short") { story.frame_at(317s).cut = 4; }
  SECTION("a group Query is cut to a general one") { story.frame_at(700010ms).cut = 4; }
  SECTION("an unrelated domain is on another link") {
    const Story stranger = Story({9}).silence({50}, 0s);
    for (const auto& frame : stranger.frames) {
      story.add(frame.time + 100s, frame.datagram, 1);
    }
    CHECK(story.check().domains.size() == 2);
  }
  SECTION("other traffic goes to the same groups") {
    Outgoing other = Peer{9}.query();
    other.payload[3] ^= 1U;
    story.add(150s, other).add(450s, other);
    CHECK(story.check().messages.dwr == Story().check().messages.dwr);
  }
  CHECK_THAT(story.findings(), Catch::Matchers::Equals(""));
}

}  // namespace
}  // namespace msnip::dwr_test
