#include "cli/scenario/scenario_file.hpp"

#include "replay/sim/run.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::sim {
namespace {

Scenario parse(const std::string& text, std::optional<Revision> draft = std::nullopt) {
  return cli::read_scenario(cli::TextFile("lab.toml", text), draft);
}

/// Three lines.
std::string one_host() { return "[[host]]\nname = 'source'\naddress = '192.0.2.10'\n"; }

}  // namespace

TEST_CASE("a node takes the file's settings, unless it has its own") {
  const Scenario scenario =
      parse("robustness = 3\nhis-interval = '10s'\ndraft = 'idmr-00'\n" + one_host() + R"(
      robustness = 4
      igmp-his = 0x40
      groups = ["232.1.1.254/31", "239.1.1.1"]
      hold-off = "forever"
      [[router]]
      name = "router"
      address = "192.0.2.1"
      draft = "magma-02")",
            Revision::magma_01);
  const auto& router = std::get<RouterConfig>(scenario.nodes.at(0).role);
  const auto& host = std::get<HostRole>(scenario.nodes.at(1).role);
  CHECK(router.revision == Revision::magma_02);
  CHECK(router.timers.robustness == 3);
  CHECK(host.config.revision == Revision::magma_01);
  CHECK(host.config.timers.robustness == 4);
  CHECK(host.config.timers.his_interval == 10s);
  CHECK(host.config.code_points.igmp_his == 0x40);
  CHECK(host.config.hold_off == Duration::max());
  CHECK(host.groups == std::vector{ip("232.1.1.254"), ip("232.1.1.255"), ip("239.1.1.1")});
}

TEST_CASE("a mistake in a scenario gets its line, its key and the nearest name") {
  const std::string host = one_host();
  const std::string event = host + "[[event]]\nat = 1\nnode = 'source'\n";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"version = 2", "lab.toml:1: version"},
           {"", "there is no node"},
           {"duraton = 5\n" + host, R"(did you mean "duration"?)"},
           {"duration = '200h'\n" + host, "lab.toml:1: duration: the limit is"},
           {host + "grups = []", R"(did you mean "groups"?)"},
           {host + "faults = ['ignore-hold']", R"(did you mean "ignores-hold"?)"},
           {host + "groups = '10.0.0.1'", "lab.toml:4: groups: 10.0.0.1 is not a multicast"},
           {host + "groups = '232/8'", "limit of 65536 groups"},
           {host + "groups = 'ff3e::1'", "ff3e::1 is not an IPv4 group"},
           {host + "link = 'wan'", "lab.toml:4: link"},
           {host + "start = '1h'", "lab.toml:4: start: this is after the end"},
           {host + "filter = true\nsuppress-his = true", "lab.toml:1: host: a host that"},
           {host + host, R"(lab.toml:5: name: "source" is taken)"},
           {host + "[[receiver]]\nname = 'r'\naddress = '192.0.2.10'",
            "lab.toml:6: address: another"},
           {"[[router]]\nname = 'r'\naddress = ['10.0.0.1', '10.0.1.1']",
            "2 interfaces but 1 link"},
           {"[[querier]]\nname = 'q'\naddress = 'fe80::1'\nmembership-version = 'igmpv2'",
            "lab.toml:4: membership-version"},
           {"[[querier]]\nname = 'q'\naddress = '10.0.0.1'\ndata-groups = '239.1.1.1'",
            "data needs a source"},
           {"[[link]]\nname = 'a'\ncaptured = false\n" + host, "no link is captured"},
           {event + "do = 'restrat'", R"(did you mean "restart"?)"},
           {event + "do = 'join'\ngroups = '232.1.1.1'", "lab.toml:4: event: besides starting"},
           {event + "do = 'register'\ngroups = '232.1.1.1'\nsource = '10.0.0.1'", "not an address"},
       }) {
    INFO(text);
    CHECK_THROWS_WITH(parse(text), contains(message));
  }
}

TEST_CASE("the capture holds its links and its span of time only") {
  const Scenario scenario = parse(R"(
      duration = "130s"
      capture-start = "30s"
      link = [{name = "a", captured = false}, {name = "b"}]
      host = [{name = "x", link = "a", address = "10.0.0.1"},
              {name = "y", link = "b", address = "10.0.1.1"}]
      event = [{at = "100s", node = "y", do = "restart"}, {at = "100.5s", node = "y", do = "crash"}])");
  std::vector<std::pair<FrameNumber, Duration>> seen;
  const Outcome outcome = run(scenario, [&](const Packet& packet) {
    CHECK(packet.link == 1);
    seen.emplace_back(packet.frame, packet.time - scenario.epoch);
  });
  // The periodic HIS, then the restart's Solicitation and first HIS.
  CHECK(seen == decltype(seen){{1, 61s}, {2, 100s}, {3, 100s}});
  CHECK(outcome.end == scenario.epoch + 130s);
}

TEST_CASE("a run stops at its limits") {
  Scenario scenario = parse(one_host());
  scenario.duration = Scenario::max_duration + 1s;
  CHECK_THROWS_WITH(run(scenario, [](const Packet&) {}), contains("limit of 604800 seconds"));
}

TEST_CASE("a source sends data exactly while a receiver is there") {
  for (const Revision revision : revisions::msnip.list()) {
    const Scenario scenario = cli::read_scenario(
        cli::TextFile(MSNIP_SOURCE_DIR "/pcaps/scenarios/revisions/ipv4.toml"), revision);
    std::vector<std::int64_t> seconds;
    run(scenario, [&](const Packet& packet) {
      if (packet.protocol != ip_protocol::udp) return;
      CHECK(packet.destination == ip("232.1.1.1"));
      seconds.push_back((packet.time - scenario.epoch) / 1s);
    });
    CHECK(seconds == std::vector<std::int64_t>{20, 30, 40, 50, 60, 70, 80, 90, 100});
  }
}

TEST_CASE("a querier passes a stream on until a leave or a block has gone unanswered") {
  const auto last_data = [](const std::string& version, const std::string& action) {
    const Scenario scenario = parse(R"(
        duration = "60s"
        receiver = [{name = "r", address = "10.0.0.2", groups = "239.1.1.1", start = 1}]
        event = [{at = 20.5, node = "r", groups = "239.1.1.1", )" +
                                    action + R"(}]
        [[querier]]
        name = "q"
        address = "10.0.0.1"
        query-interval = 12
        data-source = "198.51.100.1"
        data-groups = "239.1.1.1"
        membership-version = ')" + version +
                                    "'");
    Time last;
    run(scenario, [&](const Packet& packet) {
      if (packet.protocol == ip_protocol::udp) last = packet.time;
    });
    return last - scenario.epoch;
  };
  const std::string block = "do = 'block', source = '198.51.100.1'";
  CHECK(last_data("igmpv3", block) == 22s);
  CHECK(last_data("igmpv2", "do = 'leave'") == 22s);
  CHECK(last_data("igmpv2", block) == 60s);
  CHECK(last_data("igmpv1", "do = 'leave'") > 30s);
}

}  // namespace msnip::sim
