#include "replay/sim/network.hpp"

#include <algorithm>

#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::sim {
namespace {

/// Keeps the second byte of what it hears.
struct Ear final : Machine {
  void start(Context& /*context*/) override {}
  void stop(Context& context) override { context.send(0, {{{}, ip("224.0.0.1")}, {0, 99}}); }
  void receive(Context& context, Port /*port*/, const Datagram& datagram) override {
    heard.push_back(datagram.payload[1]);
    last = context.now;
  }
  void advance(Context& context) override {
    if (alarm && *alarm <= context.now) woken.push_back(*std::exchange(alarm, std::nullopt));
  }
  [[nodiscard]] std::optional<Time> next_deadline() const override { return alarm; }

  std::vector<int> heard;
  Time last;
  std::optional<Time> alarm;
  std::vector<Time> woken;
};

struct Lan {
  Ear a, b, c, far;
  Network network{1};

  explicit Lan(const Conditions& conditions = {}) {
    const LinkId link = network.add_link(conditions);
    network.add_node(a, {{link, {ip("192.0.2.1")}}});
    network.add_node(b, {{link, {ip("192.0.2.2")}}});
    network.add_node(c, {{link, {ip("192.0.2.3")}, true}});
    network.add_node(far, {{network.add_link(), {ip("192.0.2.2")}}});
  }

  void send(std::string_view to, int number, int type = 0) {
    network.act(0, [&](Context& context) {
      context.send(0, {{ip("192.0.2.1"), ip(to)},
                       {static_cast<std::uint8_t>(type), static_cast<std::uint8_t>(number)}});
    });
  }
};

/// The most numbers in a row that are missing, of every `step`th.
int longest_gap(const std::vector<int>& numbers, int step) {
  int longest = 0;
  int last = -step;
  for (const int number : numbers) {
    if (number % step != 0) continue;
    longest = std::max(longest, (number - std::exchange(last, number)) / step - 1);
  }
  return longest;
}

}  // namespace

TEST_CASE_METHOD(Lan, "multicast reaches the link, unicast its addressee or else the gateway") {
  send("224.0.0.1", 1);
  send("192.0.2.2", 2);
  send("203.0.113.1", 3);
  network.run_until(Time(1s));
  CHECK(a.heard.empty());
  CHECK(b.heard == std::vector{1, 2});
  CHECK(c.heard == std::vector{1, 3});
  CHECK(far.heard.empty());
  CHECK(b.last == Time(1ms));
}

TEST_CASE_METHOD(Lan, "a node that crashes says no goodbye") {
  network.crash(0);
  network.stop(2);
  network.run_until(Time(1s));
  CHECK(b.heard == std::vector{99});
}

TEST_CASE_METHOD(Lan, "a node is woken at its deadline, wherever that moves") {
  for (const Duration due : {5s, 2s, 7s}) network.act(0, [&](Context&) { a.alarm = Time(due); });
  network.run_until(Time(7s) - 1us);
  CHECK(a.woken.empty());
  network.run_until(Time(7s));
  CHECK(a.woken == std::vector{Time(7s)});
}

TEST_CASE("jitter keeps the order, and loss its limit for all datagrams and for each kind") {
  Lan lan({.jitter = 1s, .loss = 0.7, .capture_loss = 0.7, .losses_in_a_row = 2});
  std::vector<int> tapped;
  std::size_t missed = 0;
  lan.network.tap = [&](const Packet& packet) { tapped.push_back(packet.payload[1]); };
  lan.network.tap_missed = [&](const Packet&) { ++missed; };
  for (int i = 0; i < 250; ++i) lan.send("224.0.0.1", i, i % 3);
  lan.network.run_until(Time(2s));
  for (const auto& numbers : {lan.b.heard, lan.c.heard, tapped}) {
    CHECK(std::ranges::is_sorted(numbers));
    CHECK(longest_gap(numbers, 1) == 2);
    CHECK(longest_gap(numbers, 3) == 2);
  }
  CHECK(lan.b.heard != lan.c.heard);
  CHECK(tapped.size() + missed == 250);
}

}  // namespace msnip::sim
