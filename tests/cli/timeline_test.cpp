// What the HTML report draws of the samples.

#include <nlohmann/json.hpp>
#include <set>

#include "cli/report/timeline.hpp"
#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"

namespace msnip::cli {
namespace {

std::string page_of(const std::string& sample) {
  return Shell().run("msnip check -f html $PCAPS/" + sample).out;
}

/// Each piece of the text that stands between an `opening` and the next `closing`.
std::vector<std::string> pieces(const std::string& text, const std::string& opening,
                                const std::string& closing) {
  std::vector<std::string> found;
  for (auto at = text.find(opening); at != std::string::npos; at = text.find(opening, at)) {
    at += opening.size();
    found.push_back(text.substr(at, text.find(closing, at) - at));
  }
  return found;
}

}  // namespace

TEST_CASE("each router has a lane, and a change of range is drawn") {
  const auto figure = pieces(page_of("two-routers.pcap"), "<figure>", "</figure>").at(0);
  for (const std::string router : {"192.0.2.1", "192.0.2.2"}) {
    const auto reports = pieces(figure, ">Reports of " + router + "<", "class=\"lane\"").at(0);
    CHECK_THAT(reports, contains(router == "192.0.2.1" ? "HOLD at 82." : "HOLD at 13"));
    CHECK_THAT(reports, !contains(router == "192.0.2.1" ? "HOLD at 13" : "HOLD at 82."));
    CHECK_THAT(pieces(figure, ">Range of " + router + "<", "class=\"lane\"").at(0),
               contains("range 232.0.0.0/8, 239.232.0.0/16 from 15"));
  }
}

TEST_CASE("every DWR message is drawn in its router's lane") {
  const auto page = page_of("faulty-dwr.pcap");
  CHECK(occurrences(page, "<title>DWR ") == 24);
  CHECK_THAT(pieces(page, ">198.51.100.2</text>", "class=\"lane\"").at(0),
             contains("DWR Query") && contains("frame 13<") && !contains("DWR Report"));
  CHECK_THAT(page, !contains("Other findings"));
}

TEST_CASE("a finding's lane marks the frames that it lists, and no two lanes share a label") {
  const std::string sample =
      GENERATE("mrd6-source-link.pcap", "faulty-router.pcap", "faulty-host.pcap",
               "faulty-discovery.pcap", "faulty-dwr.pcap");
  const auto page = page_of(sample);
  const auto findings =
      nlohmann::json::parse(Shell().run("msnip check -f json $PCAPS/" + sample).out).at("findings");
  REQUIRE_FALSE(findings.empty());
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const auto lanes = pieces(page, "href=\"#finding-" + std::to_string(i + 1) + "\">", "</a>");
    CHECK_FALSE(lanes.empty());
    for (const auto& lane : lanes) {
      std::set<int> marked;
      for (const auto& frame : pieces(lane, ", frame ", "<")) marked.insert(std::stoi(frame));
      CHECK(marked == findings.at(i).at("frames").get<std::set<int>>());
    }
  }
  for (const auto& figure : pieces(page, "<figure>", "</figure>")) {
    std::set<std::string> labels;
    for (const auto& text : pieces(figure, "class=\"name\"", "<")) {
      CHECK(labels.insert(text.substr(text.find('>'))).second);
    }
  }
}

TEST_CASE("a frame is marked whether it was heard as a breach or as an excuse") {
  Timeline timeline;
  const auto in_frames = [](std::vector<FrameNumber> frames) {
    return Finding{.rule = find_rule("his.interval"), .frames = std::move(frames)};
  };
  for (FrameNumber frame = 1; frame <= 100; ++frame) timeline.excused({in_frames({frame})});
  timeline.breach(in_frames({101}));
  CHECK(timeline.breaches(in_frames({1, 101})).size() == 2);
}

TEST_CASE("failing rules come first, and those that do not apply are folded away") {
  const auto page = page_of("faulty-router.pcap");
  const auto rules = pieces(page, "<tr id=\"rule-", "\"");
  CHECK(rules.at(0) == "report.holdtime");
  CHECK(rules.at(1) == "report.repeats");
  CHECK(page.find("rule-dwr.mask") >
        page.find("<details class=\"card\"><summary>Rules that do not apply"));
}

}  // namespace msnip::cli
