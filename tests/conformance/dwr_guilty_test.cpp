// One small fault in a correct conversation gives one finding, on the right router.

#include "tests/conformance/dwr_story.hpp"
#include "tests/support/catch.hpp"

namespace msnip::dwr_test {
namespace {

TEST_CASE("A broken DWR message is blamed under one rule") {
  constexpr Peer west{50};
  const auto ending_in = [&](std::string_view bytes) {
    const Outgoing report = west.send({.type = DwrType::report}, {first_group}, {}, unhex(bytes));
    return Story().add(800s, report).findings();
  };
  for (const auto* bytes :
       {"05000009", "05", "0500", "ef01", "ff0e0000", "f0000000", "01000002 ffffff00 00000000"}) {
    CHECK(ending_in(bytes) == "dwr.item 198.51.100.50 x1");
  }
  CHECK(Story().add(800s, west.send({.type = static_cast<DwrType>(4)}, {})).findings() ==
        "dwr.item 198.51.100.50 x1");

  Outgoing stump = Peer{1}.query();
  stump.payload.resize(18);
  stump.payload[5] = 18;
  stump.payload[6] = stump.payload[7] = 0;
  CHECK(Story().add(800s, stump).findings() == "msg.length 198.51.100.1 x1");
}

TEST_CASE("A border router's single fault is caught") {
  constexpr Peer north{1};
  constexpr Peer south{9};
  CHECK(Story().replace(300s, Peer{.robustness = 0}.query()).findings() ==
        "dwr.parameters 198.51.100.1 x1");
  CHECK(Story().replace(1500s, Peer{.response = 300s}.query()).findings() ==
        "dwr.parameters 198.51.100.1 x1");
  CHECK(Story().replace(300s, Peer{.robustness = 1}.query()).findings() ==
        "dwr.robustness 198.51.100.1 x1");

  CHECK(Story().add(280s, south.query()).add(580s, south.query()).findings() ==
        "dwr.election 198.51.100.9 x1");
  CHECK(Story().cut(0s, 1000s).add(1300s, south.query()).findings() ==
        "dwr.election 198.51.100.9 x1");
  constexpr Peer better{.host = 9, .priority = 10};
  CHECK(Story().add(1480s, better.query()).findings() == "dwr.election 198.51.100.1 x1");

  CHECK(Story().remove(1200s).findings() == "dwr.query-interval 198.51.100.1 x1");
  CHECK(Story().cut(0s, 1400s).add(1600s, north.query()).findings() ==
        "dwr.query-interval 198.51.100.1 x1");
  CHECK(Story().add(1170s, north.query()).findings() == "dwr.query-interval 198.51.100.1 x1");
  CHECK(Story({1, DwrFormat::dwr_00}).remove(1200s).findings() ==
        "dwr.query-interval 198.51.100.1 x1");

  CHECK(Story().remove(701010ms).findings() == "dwr.leave-query 198.51.100.1 x1");
  CHECK(Story().remove(700010ms).remove(701010ms).findings() == "dwr.leave-query 198.51.100.1 x1");

  const Story by_unicast(north, {unicast});
  CHECK(Story(by_unicast).remove(360s).findings() == "dwr.summary-missing 198.51.100.1 x1");
  CHECK(Story(by_unicast).replace(360s, north.report({summary_mark, first_group})).findings() ==
        "dwr.summary-missing 198.51.100.1 x1");
  CHECK(Story(by_unicast).replace(960s, north.report({first_group})).findings() ==
        "dwr.summary 198.51.100.1 x1");
}

TEST_CASE("An interior router's single fault is caught") {
  constexpr Peer west{50};
  constexpr Peer east{51};
  const Items both{first_group, second_group};
  CHECK(Story().remove(917s).findings() == "dwr.response-time 198.51.100.50 x1");
  CHECK(Story().remove(1517s).add(1570s, west.report({first_group})).findings() ==
        "dwr.response-time 198.51.100.50 x1");
  CHECK(Story().replace(317s, west.report({first_group})).findings() ==
        "dwr.response-time 198.51.100.50 x1");
  CHECK(Story().add(800s, Peer{1}.fast_query({first_group})).findings() ==
        "dwr.response-time 198.51.100.50 x1");

  CHECK(Story().add(700500ms, east.report(both)).silence(west, 800s).findings() ==
        "dwr.report-scope 198.51.100.51 x1");
  CHECK(Story().add(700500ms, west.report({first_group})).findings() ==
        "dwr.report-scope 198.51.100.50 x1");

  CHECK(Story().replace(600s, Peer{1}.query({first_group})).cut(0s, 620s).findings() ==
        "dwr.report-scope 198.51.100.50 x1");

  CHECK(Story().add(330s, east.report({first_group})).findings() ==
        "dwr.suppression 198.51.100.51 x1");
  CHECK(Story().add(910s, east.report({first_group})).findings() ==
        "dwr.suppression 198.51.100.50 x1");

  CHECK(Story({1}, {unicast}).replace(317s, west.report(both)).findings() ==
        "dwr.unicast-reply 198.51.100.50 x1");
  CHECK(Story({1, DwrFormat::dwr_00}, {unicast})
            .replace(317s, Peer{50, DwrFormat::dwr_00}.report(both))
            .findings() == "dwr.unicast-reply 198.51.100.50 x1");
  CHECK(Story({1}, {unicast_to_collector}).replace(17s, west.reply(collector, both)).findings() ==
        "dwr.unicast-reply 198.51.100.50 x1");

  CHECK(Story().replace(317s, west.report({group("239.1.0.0"), mask_24})).findings() ==
        "dwr.mask 198.51.100.50 x1");
}

TEST_CASE("A datagram that shows on two links counts once") {
  const Story near = Story().remove(701010ms).replace(300s, Peer{.robustness = 1}.query());
  Story both = near;
  for (timeline::Frame frame : near.frames) {
    --frame.datagram.hop_limit;
    both.add(frame.time + 20ms, frame.datagram, 1);
  }
  CHECK(both.findings() == "dwr.robustness 198.51.100.1 x1, dwr.leave-query 198.51.100.1 x1");
}

TEST_CASE("A dwr-00 Query is held to an interval that the user gives") {
  Story story = Story({1, DwrFormat::dwr_00}).cut(0s, 100s);
  story.settings.dwr_query_interval = 60s;
  CHECK(story.findings() == "dwr.parameters 198.51.100.1 x1");
}

TEST_CASE("A flood of DWR groups stops the checker, and is no pass") {
  Story story;
  story.settings.limits.records = 3;
  CHECK(story.check().verdict == Verdict::incomplete);
}

}  // namespace
}  // namespace msnip::dwr_test
