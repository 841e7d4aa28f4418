// What only a live capture brings about, or no sample shows.

#include "dissector/analysis.hpp"

#include <algorithm>

#include "msnip/wire/codec.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::dissector {
namespace {

struct LiveCapture {
  Analysis analysis{{.select = {"msg.*", "report.holdtime"}}};
  FrameNumber frames = 0;

  void send(Duration at, const Body& body, std::string_view from) {
    const Outgoing datagram = encode({body}, envelope(body, ip(from), ip("192.0.2.10")));
    analysis.observe({datagram.view(), Time(1000s + at), ++frames}, Protocol::msnip);
  }
  void his(Duration at, std::uint8_t reserved = 0) { send(at, His{reserved, 121}, "192.0.2.10"); }
  void report(Duration at, std::uint16_t holdtime) {
    const std::vector<Record> records{{RecordType::transmit, ip("232.1.1.1")}};
    send(at, Report{.holdtime = holdtime, .records = records}, "192.0.2.1");
  }

  [[nodiscard]] std::string rules(FrameNumber frame) const {
    std::string ids;
    if (const FrameNotes* notes = analysis.notes(frame)) {
      for (const Finding* breach : notes->breaches) ids += breach->rule->id;
    }
    return ids;
  }
};

}  // namespace

TEST_CASE_METHOD(LiveCapture,
                 "a capture that goes on after a pass is still judged, with its state") {
  his(0s, 1);
  CHECK(rules(1) == "msg.reserved");
  analysis.finish(0);
  CHECK(rules(1) == "msg.reserved");

  report(10ms, 121);
  his(60s, 1);
  analysis.finish(0);
  CHECK(rules(1) == "msg.reserved");
  CHECK(rules(3) == "msg.reserved");
  REQUIRE(analysis.notes(2) != nullptr);
  CHECK(std::ranges::count(analysis.notes(2)->activities, FrameNumber{1}, &Activity::request) == 1);
}

TEST_CASE_METHOD(LiveCapture, "stamps out of order bring no accusation before the pass ends") {
  his(0s);
  report(10ms, 121);
  report(60s + 10ms, 121);
  his(60s, 1);
  his(120s);
  CHECK(rules(3).empty());
  CHECK(rules(4) == "msg.reserved");
  CHECK(analysis.partial());
  analysis.finish(0);
  CHECK_FALSE(analysis.partial());
  CHECK(rules(3).empty());
}

TEST_CASE_METHOD(LiveCapture, "an excuse that is needed too often ends as a warning") {
  const int rounds = GENERATE(1, 6);
  for (int round = 0; round < rounds; ++round) {
    his(round * 120s);
    report(round * 120s + 10ms, 121);
    // The router seems to have missed this one.
    his(round * 120s + 60s);
    report(round * 120s + 70s, 51);
  }
  his(rounds * 120s);
  his(rounds * 120s + 60s);
  REQUIRE(analysis.notes(4) != nullptr);
  CHECK(analysis.notes(4)->excuses.size() == 1);

  analysis.finish(0);
  const FrameNotes& notes = *analysis.notes(4);
  CHECK(notes.excuses.size() == (rounds == 1 ? 1 : 0));
  REQUIRE(rules(4) == (rounds == 1 ? "" : "report.holdtime"));
  if (rounds > 1) CHECK(notes.breaches.front()->severity == Severity::warning);
}

}  // namespace msnip::dissector
