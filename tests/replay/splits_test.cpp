#include <algorithm>
#include <map>

#include "replay/capture_writer.hpp"
#include "tests/replay/samples.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

using LinkNames = std::vector<std::string>;

/// IGMP of the nodes 192.0.2.0 + N, on VLANs. VLAN 0 is untagged.
class Trunk {
 public:
  Trunk& solicit(unsigned vlan, Duration at, unsigned host) {
    return add(vlan, at, host, "e0000016", his);
  }
  Trunk& report(unsigned vlan, Duration at, unsigned router, unsigned host) {
    return add(vlan, at, router, node(host), "2501 0000 0079 0000 01000000 e8010101");
  }
  /// An HIS of the host, and the router's answer.
  Trunk& exchange(unsigned out, unsigned back, Duration at, unsigned host = 10,
                  unsigned router = 1) {
    return solicit(out, at, host).report(back, at + 2ms, router, host);
  }
  Trunk& query(unsigned vlan, Duration at, unsigned router) {
    return add(vlan, at, router, "e0000001", "1164 0000 00000000 027d 0000");
  }
  Trunk& current_state(unsigned vlan, Duration at, unsigned host) {
    return add(vlan, at, host, "e0000016", "2200 0000 0000 0001 02000000 ef010101");
  }

  /// A Query on VLAN 1, and an answer on VLAN 2.
  Trunk& round(Duration at, unsigned member) {
    return query(1, at, 1).current_state(2, at + 3s, member);
  }

  [[nodiscard]] std::string write(const Folder& folder, const std::string& name = "x") const {
    CaptureWriter writer(folder.path(name));
    for (const auto& [at, frame] : frames_) writer.write(Time(1000s + at), unhex(frame));
    writer.flush();
    return folder.path(name);
  }

 private:
  static Hex node(unsigned last) { return number(0xc0000200 + last, 4); }

  Trunk& add(unsigned vlan, Duration at, unsigned from, const Hex& to, const Hex& message) {
    const Hex tag = vlan != 0 ? "8100" + number(vlan, 2) : "";
    frames_.emplace(at,
                    macs + tag + "0800" + ipv4(2, message, "94040000", "0000", node(from) + to));
    return *this;
  }

  std::multimap<Duration, Hex> frames_;
};

/// A reading by a sink that can start over.
struct SecondLook : Collector, CaptureSummary {
  explicit SecondLook(const std::vector<std::string>& paths, const CaptureOptions& options = {}) {
    static_cast<CaptureSummary&>(*this) = read_captures(paths, *this, options);
  }
  explicit SecondLook(const Trunk& trunk, const CaptureOptions& options = {})
      : SecondLook({trunk.write(Folder())}, options) {}

  bool start_over() override {
    seen.clear();
    captures = 1;
    return true;
  }
};

}  // namespace

TEST_CASE("links are joined where a Report on one answers an HIS on the other") {
  const SecondLook reading(Trunk().exchange(0, 7, 0s));
  CHECK(reading.links == LinkNames{"interface 0 + VLAN 7"});
  CHECK(reading.seen.size() == 2);
  CHECK(reading.warnings ==
        LinkNames{"\"interface 0\" and \"VLAN 7\" were joined as one link, as 192.0.2.1 "
                  "answers 192.0.2.10 across them; --no-join keeps them apart"});
  CHECK_FALSE(reading.unjudged);
  CHECK(reading.dropped == 0);
}

TEST_CASE("links are joined where members on one answer the Queries of the other") {
  Trunk trunk;
  trunk.query(1, 0s, 1).current_state(2, 3s, 11);
  CHECK(SecondLook(trunk).links == LinkNames{"VLAN 1 + VLAN 2"});
  trunk.query(2, 1s, 2);
  CHECK(SecondLook(trunk).links.size() == 2);
}

TEST_CASE("only the links of the conversation are joined") {
  const SecondLook reading(
      Trunk().exchange(1, 2, 0s).exchange(3, 3, 1ms).exchange(4, 5, 9s, 20, 2));
  CHECK(reading.links == LinkNames{"VLAN 1 + VLAN 2", "VLAN 3", "VLAN 4 + VLAN 5"});
}

TEST_CASE("a split is found although its first answer comes after a great many messages") {
  Trunk trunk;
  trunk.query(2, 0s, 1);
  for (int i = 0; i < 2500; ++i) trunk.solicit(1, i * 1s, 10);
  CHECK(SecondLook(trunk.exchange(1, 2, 2600s).exchange(1, 2, 2660s)).links.size() == 1);
}

TEST_CASE("separate links stay apart, even with the same addresses at the same times") {
  const Trunk trunk =
      GENERATE(as<Trunk>{}, Trunk().exchange(1, 1, 0s).exchange(2, 2, 0s),
               // Only one of the routers has a receiver.
               Trunk().exchange(1, 1, 0s).solicit(2, 0s, 10).query(2, 0s, 1),
               // A router answers on another of its links, which is another network.
               Trunk().query(1, 0s, 1).exchange(1, 2, 5s, 10, 0x10001),
               // The capture began between an HIS and its answer.
               Trunk().exchange(1, 1, 0s).report(2, 1ms, 2, 10).exchange(2, 2, 60s, 10, 2));
  const SecondLook reading(trunk);
  CHECK(reading.links.size() == 2);
  CHECK(reading.warnings.empty());
  CHECK_FALSE(reading.unjudged);
}

TEST_CASE("one Query that the capture missed on a member's link makes no split") {
  // The member is in another subnet, or the link that did show a Query has a host of its own.
  const SecondLook reading(
      GENERATE(as<Trunk>{}, Trunk().round(0s, 0x10b), Trunk().round(0s, 11).exchange(1, 1, 5s)));
  CHECK(reading.links.size() == 2);
  CHECK_FALSE(reading.unjudged);
}

TEST_CASE("what is evident but does not fit one link is neither joined nor passed") {
  const Trunk trunk = GENERATE(as<Trunk>{},
                               // The router is on both, and may be answering on the wrong one.
                               Trunk().query(1, 0s, 1).exchange(1, 2, 5s),
                               // A trunk has lost its tags one way.
                               Trunk().exchange(0, 1, 0s).exchange(0, 2, 5s, 20, 2),
                               // The members may be in the next subnet.
                               Trunk().round(0s, 0x10b).round(60s, 0x10b).round(120s, 0x10b),
                               // Either of two links could have asked.
                               Trunk().solicit(3, 0s, 10).exchange(1, 2, 0s),
                               // The Report is no answer.
                               Trunk().solicit(1, 0s, 10).report(2, 5s, 1, 10).solicit(1, 60s, 10));
  const SecondLook reading(trunk);
  CHECK_THAT(reading.warnings.at(0), contains("may be one link") && contains("give --join"));
  CHECK_THAT(reading.unjudged.value(), contains("--join"));
  CHECK(reading.dropped > 0);
  CHECK_FALSE(SecondLook(trunk, {.join = false}).unjudged);
  CHECK_FALSE(SecondLook(trunk, {.join = true}).unjudged);
}

TEST_CASE("without an answer, links that lack each other's nodes draw only a warning") {
  const SecondLook reading(GENERATE(as<Trunk>{},
                                    Trunk().solicit(1, 0s, 10).query(2, 1s, 1).solicit(1, 60s, 10),
                                    Trunk().query(1, 0s, 1).query(2, 1s, 2).query(1, 125s, 1)));
  CHECK(reading.links.size() == 2);
  CHECK_THAT(reading.warnings.at(0), contains("may be the two directions"));
  CHECK_FALSE(reading.unjudged);
}

TEST_CASE("a sink that cannot start over is told which flag joins the links") {
  const Folder folder;
  const Reading reading({Trunk().exchange(1, 2, 0s).query(3, 0s, 3).write(folder)});
  CHECK_THAT(reading.warnings.at(0), contains("give --join-links 'VLAN 1+VLAN 2'"));
  CHECK(reading.unjudged);
}

TEST_CASE("files of one direction each are read side by side, and keep their frame numbers") {
  const Folder folder;
  const std::vector paths{Trunk().solicit(0, 0s, 10).solicit(0, 60s, 10).write(folder, "tx"),
                          Trunk().report(0, 2ms, 1, 10).write(folder, "rx")};
  const SecondLook reading(paths, {.join = GENERATE(std::optional<bool>(), std::optional(true))});
  CHECK(reading.links.size() == 1);
  CHECK(reading.captures == 1);
  std::vector<FrameNumber> frames(reading.seen.size());
  std::ranges::transform(reading.seen, frames.begin(), &Packet::frame);
  CHECK(frames == std::vector<FrameNumber>{1, 3, 2});
}

TEST_CASE("what is joined by name keeps its VLANs apart") {
  const Folder folder;
  const std::vector paths{Trunk().solicit(1, 0s, 10).solicit(2, 0s, 10).write(folder, "tx"),
                          Trunk().query(2, 1s, 1).query(1, 2s, 1).write(folder, "rx")};
  const SecondLook reading(paths, {.join = false, .same_links = {paths, {"eth9", "VLAN 9"}}});
  REQUIRE(reading.seen.size() == 4);
  CHECK(reading.links.size() == 2);
  CHECK(reading.seen[0].link == reading.seen[3].link);
  CHECK_THAT(reading.warnings.at(2), contains("no link is named \"eth9\""));
}

TEST_CASE("a split is noticed among more links than are compared") {
  Trunk trunk;
  for (unsigned vlan = 1; vlan <= 300; ++vlan) trunk.solicit(vlan, 0s, 10).solicit(vlan, 9s, 10);
  CHECK(SecondLook(trunk.report(400, 5s, 1, 10)).unjudged);
}

TEST_CASE("only the first few splits of a trunk are described") {
  Trunk trunk;
  for (unsigned i = 1; i <= 20; ++i) trunk.exchange(i, 100 + i, 0s, 100 + i, i);
  CHECK(SecondLook(trunk).warnings.at(8) == "the parts of 12 more links were joined");
  CHECK(Reading({trunk.write(Folder())}).warnings.size() == 9);
}

}  // namespace msnip::samples
