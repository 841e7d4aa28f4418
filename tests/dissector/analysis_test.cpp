// What only a live capture brings about, and so tshark cannot show.

#include "dissector/analysis.hpp"

#include "msnip/wire/codec.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::dissector {
namespace {

struct LiveCapture {
  Analysis analysis{{.select = {"msg.*", "report.holdtime"}}};
  FrameNumber frames = 0;

  void send(Duration at, const Body& body, std::string_view from, std::uint8_t hop_limit = 1) {
    Envelope headers = envelope(body, ip(from), ip("192.0.2.10"));
    headers.hop_limit = hop_limit;
    analysis.observe({encode({body}, headers).view(), Time(1000s + at), ++frames}, Protocol::msnip);
  }
  void his(Duration at, std::uint8_t hop_limit = 1) {
    send(at, His{.holdtime = 121}, "192.0.2.10", hop_limit);
  }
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
  his(0s, 64);
  CHECK(rules(1) == "msg.hop-limit");
  analysis.finish(0);
  CHECK(rules(1) == "msg.hop-limit");

  report(10ms, 500);
  his(60s);
  report(60s + 10ms, 500);
  his(120s);
  analysis.finish(0);
  CHECK(rules(1) == "msg.hop-limit");
  CHECK(rules(2) == "report.holdtime");
}

TEST_CASE_METHOD(LiveCapture, "stamps out of order bring no accusation before the pass ends") {
  his(0s);
  report(10ms, 121);
  report(60s + 10ms, 121);
  his(60s, 64);
  his(120s);
  CHECK(rules(3).empty());
  CHECK(rules(4) == "msg.hop-limit");
  CHECK(analysis.partial());
  analysis.finish(0);
  CHECK_FALSE(analysis.partial());
  CHECK(rules(3).empty());
}

}  // namespace msnip::dissector
