#include "tests/generator/random_scenario.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tests/generator/dice.hpp"

namespace msnip::sim {
namespace {

constexpr LinkId source_link = 0;

/// No expression here draws twice, unless the language fixes the order.
class Generator : Dice {
 public:
  explicit Generator(std::uint64_t seed)
      : Dice(seed),
        revision_(pick(revisions::msnip.list())),
        family_(speaks(revisions::holdtime_layout) && random_.chance(0.5) ? Family::ipv6
                                                                          : Family::ipv4),
        robustness_(random_.chance(0.5) ? 2 : number(2, 4)) {
    scenario_.seed = seed;
    scenario_.duration = random_.between(100s, 420s);
    if (random_.chance(0.6)) scenario_.capture_start = random_.between(0s, scenario_.duration / 2);
  }

  Scenario generate(Disturbances disturbances) && {
    add_link("sources");
    const bool routerless = random_.chance(0.05);
    if (!routerless && random_.chance(0.6)) far_link_ = add_link("receivers");
    add_routers(routerless);
    if (!routerless && !speaks(revisions::range_map) && random_.chance(0.15)) add_proxy();
    for (unsigned left = number(1, 4); left > 0; --left) add_host();
    for (unsigned left = number(1, 3); left > 0; --left) add_receiver(!routerless);
    if (family_ == Family::ipv4 && random_.chance(0.3)) change_ranges();
    if (disturbances.restarts) add_restarts();
    if (disturbances.loss) add_loss();
    return std::move(scenario_);
  }

 private:
  Duration moment() { return random_.between(2s, scenario_.duration); }
  [[nodiscard]] bool speaks(Revisions trait) const { return trait.overlaps(revision_); }

  /// The last byte is drawn from the node's own block, so that any router may be the querier.
  Address address_on(LinkId link, bool link_local) {
    const unsigned id = number(1, 7) << 5U | ++addresses_;
    if (family_ == Family::ipv4) return Address::v4(0x0a000000 | (link + 1) << 8U | id);
    return link_local ? Address::v6(0xfe80ULL << 48U, (link + 1) << 16U | id)
                      : Address::v6(0x2001'0db8ULL << 32U | (link + 1) << 16U, id);
  }

  /// Three in the SSM range, one that only some ranges cover, and one that none does.
  [[nodiscard]] std::vector<Address> groups() const {
    if (family_ == Family::ipv4) {
      return {Address::v4(0xe8010101), Address::v4(0xe8010102), Address::v4(0xe8020001),
              Address::v4(0xefe80001), Address::v4(0xef010101)};
    }
    return {Address::v6(0xff3eULL << 48U, 0x8000'0001), Address::v6(0xff3eULL << 48U, 0x8000'0002),
            Address::v6(0xff35ULL << 48U, 0x8000'0001), Address::v6(0xff1eULL << 48U, 1)};
  }

  GroupRange draw_range() {
    std::vector<Prefix> prefixes{
        *Prefix::parse(pick<const char*>({"232/8", "232/8", "232.1/16", "232.1.1/25"}))};
    if (random_.chance(0.4)) prefixes.push_back(*Prefix::parse("239.232/16"));
    return GroupRange(prefixes);
  }

  Timers draw_timers() {
    Timers timers{.robustness = robustness_};
    if (random_.chance(0.6)) timers.his_interval = whole_seconds(10, 90);
    if (random_.chance(0.6)) timers.map_interval = whole_seconds(10, 90);
    return timers;
  }

  LinkId add_link(const std::string& name) {
    const bool captured = scenario_.links.empty() || random_.chance(0.6);
    Conditions conditions{.delay = random_.between(100us, 20ms)};
    if (random_.chance(0.5)) conditions.jitter = random_.between(0ms, 40ms);
    scenario_.links.push_back({name, conditions, captured});
    return static_cast<LinkId>(scenario_.links.size() - 1);
  }

  std::size_t add_node(std::string_view kind, Role role, std::vector<LinkId> links,
                       Duration start) {
    const std::size_t index = scenario_.nodes.size();
    scenario_.nodes.push_back(
        {fmt::format("{}{}", kind, index), std::move(role), std::move(links), start});
    return index;
  }

  void add_routers(bool routerless) {
    RouterConfig config{.revision = revision_, .routerless = routerless};
    if (family_ == Family::ipv4 && random_.chance(0.4)) config.range = draw_range();
    if (random_.chance(0.5)) config.query_interval = whole_seconds(30, 200);
    routers_ = routerless ? 1 : pick<std::size_t>({1, 1, 2, 2, 3});
    for (std::size_t i = 0; i < routers_; ++i) {
      std::vector<LinkId> links{source_link};
      if (far_link_ && (i == 0 || random_.chance(0.5))) links.push_back(*far_link_);
      config.interfaces.clear();
      for (const LinkId link : links) config.interfaces.push_back({address_on(link, true)});
      config.timers = draw_timers();
      config.advertisement_interval = random_.chance(0.5) ? 20s : whole_seconds(4, 60);
      // The routers are up before anyone speaks, or they would miss it as if by loss.
      add_node("router", config, links, random_.between(0s, 900ms));
    }
  }

  void add_proxy() {
    proxied_link_ = add_link("proxied");
    const ProxyConfig config{revision_, address_on(source_link, true),
                             address_on(*proxied_link_, true)};
    add_node("proxy", config, {source_link, *proxied_link_}, random_.between(1s, 1500ms));
  }

  void add_host() {
    const LinkId link = proxied_link_ && random_.chance(0.7) ? *proxied_link_ : source_link;
    const bool link_local = !far_link_ && !proxied_link_ && random_.chance(0.3);
    HostRole host{{.revision = revision_, .addresses = {address_on(link, link_local)}}};
    HostConfig& config = host.config;
    if (random_.chance(0.2)) config.addresses.push_back(address_on(link, link_local));
    config.timers = draw_timers();
    config.pad_his = random_.chance(0.3);
    config.suppress_his = random_.chance(0.2);
    config.filter = !config.suppress_his && random_.chance(0.2);
    config.answer_queries = random_.chance(0.3);
    if (random_.chance(0.3)) config.hold_off = random_.chance(0.7) ? 2s : Duration::max();
    if (random_.chance(0.7)) host.traffic.interval = random_.between(2s, 15s);
    if (config.filter) host.traffic.legacy_groups = {pick(groups())};
    for (const Address& group : groups()) {
      if (random_.chance(0.4)) host.groups.push_back(group);
    }
    // In idmr-00 routers know an interface by its primary address alone.
    const std::size_t known = speaks(revisions::state_per_interface) ? 1 : config.addresses.size();
    std::copy_n(config.addresses.begin(), known, std::back_inserter(sources_));

    const Duration start = random_.chance(0.7) ? random_.between(2s, 10s) : moment();
    add_host_events(add_node("host", host, {link}, start), start, config.addresses);
  }

  /// Far enough apart that a suppressing host finishes each start-up.
  void add_host_events(std::size_t node, Duration time, const std::vector<Address>& addresses) {
    using enum Event::Kind;
    std::vector kinds{register_source, deregister_source};
    if (speaks(revisions::discovery)) kinds.push_back(solicit);
    for (unsigned left = number(0, 4); left > 0; --left) {
      time += random_.between(6s, 120s);
      scenario_.events.push_back({time, node, pick(kinds), pick(addresses), {pick(groups())}});
    }
  }

  void add_receiver(bool may_use_pim) {
    const LinkId link = far_link_ && random_.chance(0.8) ? *far_link_ : source_link;
    const Address address = address_on(link, true);
    Role receiver = MemberRole{{.address = address, .robustness = robustness_}};
    const bool pim = may_use_pim && random_.chance(0.3);
    if (pim) {
      const auto& first_router = std::get<RouterConfig>(scenario_.nodes.front().role);
      receiver = JoinerRole{address, first_router.interfaces[link == source_link ? 0 : 1].address};
    }
    const std::size_t node = add_node("receiver", receiver, {link}, random_.between(1s, 2s));
    for (unsigned left = number(1, 3); left > 0; --left) {
      Event event{moment(), node, Event::Kind::join, pick(sources_), draw_groups()};
      if (random_.chance(0.4)) event.time = random_.between(2s, 20s);
      if (!pim && random_.chance(0.1)) event.source = {};
      for (unsigned changes = number(1, 4); changes > 0; --changes) {
        scenario_.events.push_back(event);
        // Some changes come quickly enough to cancel the repeats of the last.
        event.time += random_.chance(0.3) ? random_.between(100ms, 6s) : random_.between(6s, 150s);
        event.kind = event.kind == Event::Kind::join ? Event::Kind::leave : Event::Kind::join;
      }
    }
  }

  /// Now and then, more than fit one Report.
  std::vector<Address> draw_groups() {
    std::vector<Address> chosen{pick(groups())};
    if (random_.chance(0.3)) chosen.push_back(pick(groups()));
    if (!random_.chance(0.005)) return chosen;
    for (unsigned i = 0; i < 300; ++i) {
      chosen.push_back(family_ == Family::ipv4 ? Address::v4(0xe8011000 + i)
                                               : Address::v6(0xff3eULL << 48U, 0x8000'1000 + i));
    }
    return chosen;
  }

  void change_ranges() {
    Duration time{};
    for (unsigned left = number(1, 2); left > 0; --left) {
      time += random_.between(15s, scenario_.duration / 2);
      const GroupRange range = draw_range();
      for (std::size_t router = 0; router < routers_; ++router) {
        scenario_.events.push_back({.time = time + random_.between(0s, 3s),
                                    .node = router,
                                    .kind = Event::Kind::set_range,
                                    .range = range});
      }
    }
  }

  void add_restarts() {
    using enum Event::Kind;
    for (unsigned left = number(1, 4); left > 0; --left) {
      const std::size_t node = random_.below(scenario_.nodes.size());
      const Duration time = moment();
      if (random_.chance(0.1)) {
        scenario_.nodes[node].start = time;
        continue;
      }
      scenario_.events.push_back({time, node, random_.chance(0.5) ? crash : stop});
      const Duration pause = random_.chance(0.6) ? 5s : 200s;
      if (random_.chance(0.15)) continue;
      scenario_.events.push_back({time + random_.between(10ms, pause), node, start});
    }
  }

  void add_loss() {
    for (LinkId link = 0; link < scenario_.links.size(); ++link) {
      Conditions& conditions = scenario_.links[link].conditions;
      conditions.losses_in_a_row = robustness_ - 1;
      conditions.capture_loss = pick<double>({0, 0.05, 0.2, 0.5});
      // Losses on both sides of a proxy would add up to more than RV - 1 from end to end.
      if (link != proxied_link_) conditions.loss = pick<double>({0, 0.05, 0.2, 0.5});
    }
  }

  Revision revision_;
  Family family_;
  unsigned robustness_;
  Scenario scenario_;
  std::optional<LinkId> far_link_;
  std::optional<LinkId> proxied_link_;
  std::size_t routers_ = 0;  // they are the first nodes
  unsigned addresses_ = 0;
  std::vector<Address> sources_;
};

}  // namespace

Scenario random_scenario(std::uint64_t seed, Disturbances disturbances) {
  return Generator(seed).generate(disturbances);
}

Revision revision_of(const Scenario& scenario) {
  return std::get<RouterConfig>(scenario.nodes.front().role).revision;
}

std::vector<Address> proxy_addresses(const Scenario& scenario) {
  std::vector<Address> addresses;
  for (const Node& node : scenario.nodes) {
    if (const auto* proxy = std::get_if<ProxyConfig>(&node.role)) {
      addresses.insert(addresses.end(), {proxy->upstream, proxy->downstream});
    }
  }
  return addresses;
}

bool captures_all_links(const Scenario& scenario) {
  return std::ranges::all_of(scenario.links, &Link::captured);
}

}  // namespace msnip::sim
