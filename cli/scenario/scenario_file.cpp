#include "cli/scenario/scenario_file.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <stdexcept>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "cli/input/toml.hpp"
#include "cli/scenario/scenario_roles.hpp"
#include "replay/sim/actor.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

sim::Event::Kind read_action(const Value& value) {
  using enum sim::Event::Kind;
  static const std::vector<std::string> names{"start",   "restart",   "stop",     "crash",
                                              "join",    "leave",     "register", "deregister",
                                              "solicit", "set-range", "block",    "unblock"};
  constexpr std::array kinds{
      start,   start,     stop,  crash,  join, leave, register_source, deregister_source,
      solicit, set_range, block, unblock};
  return kinds.at(value.choice(names));
}

/// Turns what a machine refuses into a mistake in `table`.
void blame_on(const Table& table, const std::function<void()>& attempt) {
  try {
    attempt();
  } catch (const std::invalid_argument& refusal) {
    table.fail(refusal.what());
  }
}

std::string read_new_name(const Value& value, std::vector<std::string>& names) {
  if (std::ranges::count(names, value.string()) > 0) {
    value.fail(quote(value.string()) + " is taken");
  }
  return names.emplace_back(value.string());
}

class ScenarioReader {
 public:
  /// Reads the plain keys, and only puts the tables aside: a misspelt [[link]] should be named
  /// before the nodes that miss it.
  void read_top(Table& top, std::optional<Revision> draft) {
    read_key(top, "seed", scenario_.seed, &Value::integer<std::uint64_t>);
    read_key(top, "duration", scenario_.duration, [](const Value& value) {
      if (value.interval() <= sim::Scenario::max_duration) return value.interval();
      value.fail("the limit is " + seconds_text(sim::Scenario::max_duration));
    });
    if (const Value* time = top.find("capture-start")) scenario_.capture_start = moment(*time);
    defaults_.read_dialect(top);
    defaults_.revision = draft.value_or(defaults_.revision);
    defaults_.read_robustness(top);
    defaults_.read_host_timers(top);
    defaults_.read_router_timers(top);

    if (const Value* links = top.find("link")) {
      link_tables_ = bounded_list(*links, sim::Scenario::max_links);
    }
    for (const NodeKind& kind : node_kinds()) {
      for (const Value& node : top.list(kind.key)) node_tables_.emplace_back(&kind, node);
    }
    event_tables_ = top.list("event");
  }

  sim::Scenario read_tables(const std::string& file) {
    for (const Value& link : link_tables_) link.table([&](Table& table) { read_link(table); });
    if (link_tables_.empty()) scenario_.links.push_back({link_names_.emplace_back("lan")});
    if (std::ranges::none_of(scenario_.links, &sim::Link::captured)) {
      link_tables_.front().fail("no link is captured");
    }
    if (node_tables_.empty()) throw Error(file + ": there is no node, such as a [[host]]");
    for (const auto& node : node_tables_) {
      node.second.table([&](Table& table) { read_node(table, *node.first); });
    }
    for (const Value& event : event_tables_) event.table([&](Table& table) { read_event(table); });
    return std::move(scenario_);
  }

 private:
  [[nodiscard]] Duration moment(const Value& value) const {
    if (value.duration() <= scenario_.duration) return value.duration();
    value.fail("this is after the end; the duration is " + seconds_text(scenario_.duration));
  }

  void read_link(Table& table) {
    const auto probability = [](const Value& value) { return value.number(0, 1); };
    sim::Link link{read_new_name(table.at("name"), link_names_)};
    sim::Conditions& conditions = link.conditions;
    conditions.losses_in_a_row = defaults_.timers.robustness - 1;
    read_key(table, "delay", conditions.delay, &Value::duration);
    read_key(table, "jitter", conditions.jitter, &Value::duration);
    read_key(table, "loss", conditions.loss, probability);
    read_key(table, "capture-loss", conditions.capture_loss, probability);
    read_key(table, "losses-in-a-row", conditions.losses_in_a_row, &Value::integer<unsigned>);
    read_key(table, "captured", link.captured, &Value::boolean);
    read_key(table, "mtu", link.mtu,
             [](const Value& value) { return static_cast<std::size_t>(value.integer(576, 9216)); });
    scenario_.links.push_back(link);
  }

  std::vector<LinkId> read_links(Table& table) const {
    if (link_names_.size() == 1 && table.find("link") == nullptr) return {0};
    std::vector<LinkId> links;
    for (const Value& name : bounded_list(table.at("link"), max_ports)) {
      const auto link = static_cast<LinkId>(name.choice(link_names_));
      if (std::ranges::count(links, link) > 0) name.fail(quote(name.string()) + " is given twice");
      links.push_back(link);
    }
    return links;
  }

  void read_node(Table& table, const NodeKind& kind) {
    if (scenario_.nodes.size() == sim::Scenario::max_nodes) {
      table.fail(fmt::format("the scenario passes the limit of {} nodes", scenario_.nodes.size()));
    }
    sim::Node node{.name = read_new_name(table.at("name"), node_names_)};
    node.links = read_links(table);
    if (const Value* start = table.find("start")) node.start = moment(*start);
    if (const auto faults = sim::fault_names(kind.device); !faults.empty()) {
      if (const Value* list = table.find("faults")) {
        for (const Value& fault : bounded_list(*list, max_faults)) {
          node.faults.push_back(faults[fault.choice(faults)]);
        }
      }
    }

    NodeBasics basics{.defaults = defaults_, .groups = groups_};
    for (const LinkId link : node.links) basics.links.push_back(&scenario_.links[link]);
    for (const Value& address : bounded_list(table.at("address"), max_ports)) {
      basics.addresses.push_back(address.address());
    }
    if (basics.addresses.empty()) table.at("address").fail("the list is empty");
    node.role = kind.read(table, basics);
    blame_on(table, [&] { actors_.push_back(sim::make_actor(node)); });
    claim_addresses(table.at("address"), node, actors_.back());
    scenario_.nodes.push_back(std::move(node));
  }

  void claim_addresses(const Value& given, const sim::Node& node, const sim::Actor& actor) {
    for (Port port = 0; port < node.links.size(); ++port) {
      for (const Address& address : actor.addresses[port]) {
        if (address.is_unspecified() || claimed_.emplace(node.links[port], address).second)
          continue;
        given.fail(fmt::format("another node on the link has {}", address));
      }
    }
  }

  void read_event(Table& table) {
    using enum sim::Event::Kind;
    sim::Event event{.time = moment(table.at("at")),
                     .node = table.at("node").choice(node_names_),
                     .kind = read_action(table.at("do"))};
    if (event.kind == set_range) {
      event.range = read_range(table.at("range"));
    } else if (event.kind >= join && event.kind <= deregister_source) {
      read_key(table, "source", event.source, &Value::address);
      event.groups = groups_.read(table.at("groups"));
    }
    // A machine that is down takes the same calls, so trying the event shows whether it will work.
    Context context;
    if (event.kind > crash) blame_on(table, [&] { actors_[event.node].perform(context, event); });
    scenario_.events.push_back(std::move(event));
  }

  static constexpr std::size_t max_ports = 16;
  static constexpr std::size_t max_faults = 8;

  std::vector<Value> link_tables_;
  std::vector<std::pair<const NodeKind*, Value>> node_tables_;
  std::vector<Value> event_tables_;

  sim::Scenario scenario_;
  NodeDefaults defaults_;
  GroupLists groups_;
  std::vector<std::string> link_names_;
  std::vector<std::string> node_names_;
  std::vector<sim::Actor> actors_;
  std::set<std::pair<LinkId, Address>> claimed_;
};

}  // namespace

sim::Scenario read_scenario(TextFile file, std::optional<Revision> draft) {
  const std::string name = file.name();
  ScenarioReader reader;
  read_toml(std::move(file), [&](Table& top) { reader.read_top(top, draft); });
  return reader.read_tables(name);
}

}  // namespace msnip::cli
