#include <algorithm>
#include <deque>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "cli/live/senders.hpp"
#include "cli/live/session.hpp"
#include "cli/output/json_writer.hpp"
#include "cli/output/output.hpp"
#include "cli/report/wording.hpp"
#include "replay/sim/source.hpp"
#include "src/model/validation.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

std::string notification_line(const Notification& told, Time time, bool as_json) {
  const std::string_view event = told.kind == Notification::Kind::start ? "start" : "stop";
  if (!as_json)
    return fmt::format("{} {} {} {}\n", clock_text(time), event, told.source, told.group);
  JsonWriter json;
  json.object([&] {
    json.member("schema", 1U);
    json.member("time", time);
    json.member("event", event);
    json.member("source", told.source);
    json.member("group", told.group);
  });
  return json.finish();
}

std::vector<Address> of_family(std::vector<Address> addresses, Family family) {
  std::erase_if(addresses, [&](const Address& each) { return each.family() != family; });
  return addresses;
}

HostConfig live_host_config(const Arguments& arguments, const Settings& settings,
                            const live::InterfaceInfo& interface, Family family) {
  HostConfig config{.revision = spoken_revision(settings),
                    .addresses = of_family(given_addresses(arguments, "address"), family),
                    .timers = given_timers(settings),
                    .code_points = settings.code_points,
                    .pad_his = arguments.has("pad-his"),
                    .range = given_range(settings, family)};
  // A command should not run for the moment that it takes to hear a router.
  if (!arguments.operands.empty()) config.hold_off = live::HostAdvisor::patience;
  if (const Value* wait = arguments.find("hold-off")) config.hold_off = wait->duration();
  if (!config.addresses.empty()) return config;
  const auto* own = interface.source_address(family);
  if (own == nullptr) {
    throw Error(fmt::format("{} has no {} address; give it one, or borrow one with --address",
                            interface.name, family_name(family)));
  }
  config.addresses = {own->address};
  return config;
}

ExitCode run_host(const Arguments& arguments) {
  if (arguments.operands_before_marker > 0) {
    throw Error(fmt::format("{} is no option; each group takes a --group, and a command follows --",
                            quote(arguments.operands.front())));
  }
  const Settings settings = read_settings(arguments).settings;
  const auto wanted = given_addresses(arguments, "group");
  for (const Address& group : wanted) validate_channel({}, group, group.family());
  sim::Traffic traffic;
  if (const Value* interval = arguments.find("data-interval"))
    traffic.interval = interval->interval();
  const Value* format = arguments.find("format");
  const bool as_json = format != nullptr && format->string() == "json";

  live::Runner runner(one_interface_name(arguments));
  std::optional<Senders> senders;
  if (!arguments.operands.empty()) senders.emplace(arguments.operands, runner.info(0).name);
  std::deque<sim::Source> sources;
  std::deque<live::HostAdvisor> advisors;
  std::set<Family> spoken;
  std::vector<Address> addresses;
  for (const Family family : {Family::ipv4, Family::ipv6}) {
    const auto groups = of_family(wanted, family);
    if (groups.empty()) continue;
    spoken.insert(family);
    const HostConfig config = live_host_config(arguments, settings, runner.info(0), family);
    sim::Source& source = sources.emplace_back(config, traffic);
    source.on_notification = [&](const Notification& told) {
      write_file("-", notification_line(told, runner.now(), as_json));
      if (senders) senders->obey(told);
    };
    const live::Runner::Plug plug{0, config.addresses, !arguments.has("exact-lengths")};
    borrow_or_fail(runner, plug, "--address");
    runner.add(advisors.emplace_back(config, groups, advice_on(runner.info(0))), {plug});
    Context& context = runner.add(source, {plug});
    for (const Address& address : config.addresses) {
      addresses.push_back(address);
      for (const Address& group : groups) source.register_source(context, address, group);
    }
  }
  tell_idle_flags(arguments, settings, spoken);
  const Recording recording(runner, arguments);
  run_live(runner, arguments,
           fmt::format("{} host on {} as {}", name(spoken_revision(settings)), runner.info(0).name,
                       fmt::join(addresses, ", ")),
           [&] {
             if (senders) senders->tend();
             return true;
           });
  return ExitCode::ok;
}

}  // namespace

Command host_command() {
  const Timers usual;
  const std::vector<Option> options{
      interface_option("The interface to speak on"),
      {.name = "group",
       .value = "GROUP",
       .help = "A group to be the source of, IPv4 or IPv6; it can be repeated",
       .letter = 'g',
       .required = true},
      {.name = "address",
       .value = "ADDRESS",
       .help = "A source address to use or to borrow (default: the interface's)"},
      {.name = "data-interval",
       .value = "TIME",
       .help = "Send a UDP packet this often to each group that is started (default: no data)"},
      {.name = "range",
       .value = "PREFIX",
       .help = "The managed range, for a router that advertises none"},
      exact_lengths_option(),
      {.name = "pad-his", .help = "Pad HISs even with --exact-lengths"},
      {.name = "format",
       .value = "FORMAT",
       .help = "Of the lines on standard output",
       .letter = 'f',
       .choices = {"text", "json"}},
      duration_option(),
      write_option(),
      robustness_option(),
      timer_option("his-interval", "Between periodic HISs", usual.his_interval),
      timer_option("startup-interval", "For the first HISs", usual.startup_interval),
      timer_option("hold-off",
                   "How long to wait for a router before the first start; 5 s with a COMMAND", {})};
  return {
      .summary = "Be a multicast source on an interface, and print when to start and stop",
      .description =
          "A group that no router manages is started at once. Every group is stopped "
          "at the end.\nA COMMAND runs once for each group, from its start to its stop, with "
          "MSNIP_SOURCE, MSNIP_GROUP and MSNIP_INTERFACE in its environment. No shell reads it.",
      .examples = {"msnip host --interface eth1 --group 232.1.1.1",
                   "msnip host -i eth1 -g ff3e::8000:1 --data-interval 100ms --format json",
                   "msnip host -i eth1 -g 232.1.1.1 -- ffmpeg -re -i film.ts -f mpegts "
                   "udp://232.1.1.1:5000"},
      .operands = {.name = "-- COMMAND",
                   .help = "A sender to run only while somebody listens",
                   .required = false,
                   .many = true},
      .options = options + speaking_options(),
      .run = run_host};
}

}  // namespace msnip::cli
