#include "tests/dwr/random_domain.hpp"

#include <algorithm>
#include <array>

#include "msnip/conformance/checker.hpp"
#include "replay/sim/run.hpp"
#include "tests/dwr/messages.hpp"

namespace msnip::dwr_test {
namespace {

using Kind = sim::Event::Kind;

class DomainBuilder {
 public:
  explicit DomainBuilder(std::uint64_t seed) : random_(seed) { scenario_.seed = seed; }

  RandomDomain build() {
    common_.revision = pick({Revision::dwr_00, Revision::dwr_01, Revision::dwr_05});
    if (random_.chance(0.6)) common_.timers = other_timers();
    const Duration interval = common_.timers.query_interval;
    scenario_.duration = random_.between(interval, 12 * interval);
    if (random_.chance(0.6)) scenario_.capture_start = random_.between({}, scenario_.duration);

    const bool lossy = random_.chance(0.35);
    const bool restarts = random_.chance(0.3);
    add_link(lossy);
    const bool masks = random_.chance(0.4);
    const bool unicast_replies = random_.chance(0.35);
    for (auto left = 1 + random_.below(3); left > 0; --left) add_border(masks, unicast_replies);
    for (auto left = 2 + random_.below(5); left > 0; --left) add_interior(lossy || restarts);
    for (std::size_t node = 0; node < scenario_.nodes.size(); ++node) add_failures(node, restarts);

    RandomDomain domain{scenario_, lossy || restarts};
    if (random_.chance(0.3)) domain.second_link = random_.between(2ms, 45ms);
    return domain;
  }

 private:
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random_.below(choices.size())];
  }

  dwr::Timers other_timers() {
    dwr::Timers timers{.robustness = pick({2U, 2U, 3U, 4U}),
                       .query_interval = pick({20s, 60s, 130s, 300s, 900s})};
    timers.response = timers.query_interval / pick({2, 5, 10});
    timers.fast_response = pick({500ms, 1000ms, 3000ms});
    return timers;
  }

  void add_link(bool lossy) {
    sim::Conditions conditions{.delay = random_.between(1ms, 30ms),
                               .jitter = random_.between({}, 15ms),
                               .losses_in_a_row = common_.timers.robustness - 1};
    if (lossy) {
      conditions.loss = pick({0.0, 0.1, 0.5});
      conditions.capture_loss = pick({0.0, 0.1, 0.5});
    }
    scenario_.links.push_back({"domain", conditions});
  }

  dwr::StationConfig station() {
    dwr::StationConfig config = common_;
    const auto host = 16 * random_.below(15) + scenario_.nodes.size() + 1;
    config.address = Peer{static_cast<std::uint8_t>(host)}.address();
    return config;
  }

  void add_border(bool masks, bool unicast_replies) {
    dwr::BorderConfig config{station(), pick<std::uint8_t>({128, 128, 10, 200}), masks,
                             random_.chance(0.1) != unicast_replies, random_.chance(0.8)};
    // A dwr-00 Query does not state its timers, so its routers have to agree on them.
    const dwr::Timers own = random_.chance(0.1) ? other_timers() : config.timers;
    if (config.revision != Revision::dwr_00) config.timers = own;
    const Duration start =
        random_.chance(0.5) ? random_.between({}, common_.timers.query_interval) : Duration{};
    scenario_.nodes.push_back({"border", config, {0}, start});
  }

  Address any_group(std::uint32_t block) {
    const std::uint64_t low = random_.below(8);
    return random_.chance(0.15)
               ? Address::v6(0xff0eULL << 48U | block, low)
               : Address::v4(0xef010000U | block << 8U | static_cast<unsigned>(low));
  }

  void add_interior(bool disturbed) {
    // No capture can tell the unsolicited Report of a router that tracks no members from a reply.
    const bool tracks = !disturbed || random_.chance(0.5);
    sim::DwrInteriorRole role{{station(), tracks, random_.chance(0.2), random_.chance(0.7)}};
    const std::size_t node = scenario_.nodes.size();
    const auto block = static_cast<std::uint32_t>(role.config.authoritative ? node : 0);
    for (auto left = random_.below(8); left > 0; --left) role.groups.push_back(any_group(block));
    scenario_.nodes.push_back({"interior", role, {0}});
    for (auto left = random_.below(30); left > 0; --left) {
      scenario_.events.push_back(
          {any_time(), node, pick({Kind::join, Kind::leave}), {}, {any_group(block)}});
    }
  }

  void add_failures(std::size_t node, bool restarts) {
    if (random_.chance(0.2)) {
      // Once all have started: a start that falls in a querier's silence is as good as a restart.
      scenario_.events.push_back({common_.timers.query_interval + any_time(), node, Kind::crash});
    }
    for (auto left = restarts ? random_.below(3) : 0; left > 0; --left) {
      scenario_.events.push_back({any_time(), node, Kind::start});
    }
  }

  Duration any_time() { return random_.between({}, scenario_.duration); }

  Random random_;
  sim::Scenario scenario_;
  dwr::StationConfig common_;
};

}  // namespace

RandomDomain random_domain(std::uint64_t seed) { return DomainBuilder(seed).build(); }

Result judge(const sim::Scenario& scenario, std::optional<Duration> second_link) {
  Checker checker;
  const auto outcome = sim::run(scenario, [&](const Packet& packet) {
    checker.observe(packet);
    if (!second_link || !packet.destination.is_multicast()) return;
    Packet routed = packet;
    routed.time += *second_link;
    --routed.hop_limit;
    ++routed.link;
    checker.observe(routed);
  });
  checker.advance(outcome.end);
  return checker.finish();
}

}  // namespace msnip::dwr_test
