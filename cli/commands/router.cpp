#include <algorithm>
#include <deque>

#include "cli/error.hpp"
#include "cli/live/session.hpp"
#include "cli/output/output.hpp"
#include "cli/report/wording.hpp"
#include "msnip/wire/codec.hpp"
#include "replay/live/local_router.hpp"
#include "src/model/protocol_constants.hpp"
#include "src/model/validation.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

std::set<Channel> given_channels(const Arguments& arguments) {
  std::set<Channel> channels;
  for (const Value& value : arguments.all("channel")) {
    const auto parts = value.list();
    if (parts.empty() || parts.size() > 2) value.fail("write SOURCE,GROUP or GROUP");
    const Address group = parts.back().address();
    const Address source = parts.size() == 2 ? parts.front().address() : group.masked(0);
    validate_channel(source, group, group.family());
    channels.insert({source, group});
  }
  return channels;
}

/// The given addresses of a family go to the interfaces in order. One without any is left out.
std::vector<live::Runner::Plug> router_plugs(const Arguments& arguments, const live::Runner& runner,
                                             Family family) {
  std::vector<live::Runner::Plug> plugs;
  for (const Address& address : given_addresses(arguments, "address")) {
    if (address.family() == family) plugs.push_back({plugs.size(), {address}});
  }
  if (plugs.size() > runner.interfaces()) {
    throw Error(
        fmt::format("--address: give one {} address for each interface", family_name(family)));
  }
  for (std::size_t i = plugs.size(); i < runner.interfaces(); ++i) {
    if (const auto* own = runner.info(i).router_address(family))
      plugs.push_back({i, {own->address}});
  }
  return plugs;
}

RouterConfig live_router_config(const Arguments& arguments, const Settings& settings,
                                Family family) {
  RouterConfig config{.revision = spoken_revision(settings),
                      .timers = given_timers(settings),
                      .code_points = settings.code_points,
                      .routerless = arguments.has("routerless")};
  const auto read = [&](std::string_view name, std::optional<Duration>& timer) {
    if (const Value* value = arguments.find(name)) timer = value->interval();
  };
  read("advertisement-interval", config.advertisement_interval);
  read("query-interval", config.query_interval);
  if (const Value* version =
          arguments.find(family == Family::ipv4 ? "igmp-version" : "mld-version")) {
    const int newest = family == Family::ipv4 ? 3 : 2;
    config.membership_version =
        static_cast<MembershipVersion>(version->integer(1, newest) + 3 - newest);
  }
  config.range = given_range(settings, family);
  return config;
}

std::vector<Family> router_families(const Arguments& arguments, Revision revision) {
  if (const auto family = given_family(arguments)) return {*family};
  if (revisions::genid_layout.overlaps(revision)) return {Family::ipv4};
  return {Family::ipv4, Family::ipv6};
}

/// Prints each MSNIP message, and speaks up once if another program has one of our addresses.
void narrate_messages(live::Runner& runner, const Settings& settings, std::set<Address> own) {
  const DecodeOptions options{settings.code_points, pin(revisions::all, spoken_revision(settings))};
  runner.on_packet = [&runner, options, own = std::move(own)](const Packet& packet,
                                                              bool sent) mutable {
    if (classify(packet, options.code_points) != Protocol::msnip) return;
    write_file("-", fmt::format("{} {} {} > {} {}\n", clock_text(packet.time),
                                runner.link_names().at(packet.link), packet.source,
                                packet.destination, summary(*decode(packet, options))));
    if (sent || own.erase(packet.source) == 0) return;
    tell(fmt::format(
        "another program speaks from {} and is ignored; give one of the two an --address",
        packet.source));
  };
}

void tell_idle_timers(const Arguments& arguments, Revision revision) {
  const auto reason = fmt::format("in {}", name(revision));
  const bool maps = revisions::range_map.overlaps(revision);
  if (!maps) tell_no_effect(arguments, "map-interval", reason + ", which has no Range Maps");
  if (!revisions::discovery.overlaps(revision) || (maps && arguments.has("routerless"))) {
    tell_no_effect(arguments, "advertisement-interval", reason + ", where it does not advertise");
  }
}

void tell_idle_channels(const std::set<Channel>& channels, const RouterConfig& config) {
  const Family family = config.interfaces.front().address.family();
  const GroupRange range = config.range.value_or(GroupRange::ssm(family));
  for (const auto& [source, group] : channels) {
    if (group.family() != family || range.contains(group)) continue;
    tell(fmt::format("--channel has no effect for {}, which is outside the --range", group));
  }
}

ExitCode run_router(const Arguments& arguments) {
  const Settings settings = read_settings(arguments).settings;
  const auto channels = given_channels(arguments);
  live::Runner runner(interface_names(arguments));
  std::deque<live::LocalRouter> routers;
  std::deque<live::RouterAdvisor> advisors;
  std::set<Family> spoken;
  std::set<Address> own;
  std::vector<std::vector<Address>> addresses(runner.interfaces());

  for (const Family family : router_families(arguments, spoken_revision(settings))) {
    auto plugs = router_plugs(arguments, runner, family);
    if (plugs.empty()) continue;
    spoken.insert(family);
    RouterConfig config = live_router_config(arguments, settings, family);
    std::vector<unsigned> indexes;
    for (auto& [interface, address, pads] : plugs) {
      pads = !arguments.has("exact-lengths");
      const Endpoint endpoint{0, address.front(), config.revision, config.code_points};
      runner.add(advisors.emplace_back(endpoint, advice_on(runner.info(interface))),
                 {{interface, address}});
      config.interfaces.push_back({address.front(), runner.info(interface).mtu});
      indexes.push_back(runner.info(interface).index);
      addresses[interface].push_back(address.front());
      own.insert(address.front());
    }
    auto& router = routers.emplace_back(config, indexes, channels);
    tell_idle_channels(channels, config);
    for (const auto& plug : plugs) borrow_or_fail(runner, plug, "--address");
    runner.add(router, plugs);
  }

  std::vector<std::string> places;
  for (std::size_t i = 0; i < runner.interfaces(); ++i) {
    const std::string& interface = runner.info(i).name;
    if (addresses[i].empty()) {
      throw Error(interface +
                  " has no address to speak from (IPv4, or link-local IPv6); give it "
                  "one, or borrow one with --address");
    }
    places.push_back(fmt::format("{} as {}", interface, fmt::join(addresses[i], ", ")));
  }
  tell_idle_flags(arguments, settings, spoken);
  tell_idle_timers(arguments, spoken_revision(settings));
  const Recording recording(runner, arguments);
  narrate_messages(runner, settings, std::move(own));
  run_live(
      runner, arguments,
      fmt::format("{} router on {}", name(spoken_revision(settings)), fmt::join(places, "; on ")));
  return ExitCode::ok;
}

}  // namespace

Command router_command() {
  const Timers usual;
  const std::vector<Option> options{
      interface_option("An interface to serve; it can be repeated"),
      family_option("Serve only this one (default: each that an interface has an address of)"),
      {.name = "address",
       .value = "ADDRESS",
       .help = "An address to use or to borrow, for each interface in order (default: its own)"},
      {.name = "range",
       .value = "PREFIX",
       .help = "The managed range (default 232/8 and ff3x::/32)"},
      {.name = "channel",
       .value = "[SOURCE,]GROUP",
       .help = "A channel that always has receivers; it can be repeated"},
      {.name = "routerless", .help = "Be the server for a link that has no router (idmr-01, 6)"},
      exact_lengths_option(),
      duration_option(),
      write_option(),
      robustness_option(),
      timer_option("report-interval", "For unsolicited Reports", usual.report_interval),
      timer_option("map-interval", "Between periodic Range Maps", usual.map_interval),
      timer_option("advertisement-interval", "Between Advertisements", mrd::default_interval),
      timer_option("query-interval", "Between IGMP and MLD Queries", QueryTimers{}.interval),
      {.name = "igmp-version", .value = "VERSION", .help = "Query in IGMPv1, 2 or 3 (default 3)"},
      {.name = "mld-version", .value = "VERSION", .help = "Query in MLDv1 or 2 (default 2)"}};
  return {.summary = "Be the first-hop router of the sources on some interfaces",
          .description =
              "It advertises itself, queries, learns of receivers from IGMP and MLD, and "
              "prints each MSNIP message. It forwards no data.",
          .examples = {"msnip router --interface eth1 --interface eth2",
                       "msnip router -i eth1 --draft idmr-01 --channel 192.0.2.10,232.1.1.1"},
          .options = options + speaking_options(),
          .run = run_router};
}

}  // namespace msnip::cli
