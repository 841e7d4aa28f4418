#include "cli/live/session.hpp"

#include <fmt/chrono.h>

#include <algorithm>

#include "cli/error.hpp"
#include "cli/interrupt.hpp"
#include "cli/output/output.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr const char* timers_heading = "Timers (TIME is such as 250ms, 60s or 2m)";

}  // namespace

Option interface_option(std::string help) {
  return {
      .name = "interface", .value = "IF", .help = std::move(help), .letter = 'i', .required = true};
}

Option family_option(std::string help) {
  return {
      .name = "family", .value = "FAMILY", .help = std::move(help), .choices = {"ipv4", "ipv6"}};
}

Option duration_option() {
  return {.name = "duration", .value = "TIME", .help = "End after this long (default: at Ctrl-C)"};
}

Option write_option() {
  return {.name = "write",
          .value = "FILE",
          .help = "Save the traffic: as pcap, or of several interfaces as pcapng",
          .letter = 'w'};
}

Option exact_lengths_option() {
  return {.name = "exact-lengths",
          .help = "Do not pad short messages to 8 bytes; snooping switches then drop them"};
}

Option timer_option(std::string name, std::string_view help, Duration usual) {
  return {.name = std::move(name),
          .value = "TIME",
          .help = fmt::format("{} (default {})", help, seconds_text(usual)),
          .heading = timers_heading};
}

Option robustness_option() {
  return {.name = "robustness",
          .value = "N",
          .help = fmt::format("The Robustness Variable (default {})", Timers{}.robustness),
          .heading = timers_heading};
}

std::vector<Option> speaking_options() {
  auto options = codec_options();
  std::ranges::find(options, "draft", &Option::name)->help = fmt::format(
      "The revision to speak, one of {} (default {})", revisions::msnip, name(spoken_revision({})));
  return options;
}

std::vector<std::string> interface_names(const Arguments& arguments) {
  std::vector<std::string> names;
  for (const auto& value : arguments.all("interface")) names.push_back(value.string());
  return names;
}

std::vector<std::string> one_interface_name(const Arguments& arguments) {
  auto names = interface_names(arguments);
  if (names.size() > 1) throw Error("this command takes one --interface");
  return names;
}

std::vector<Address> given_addresses(const Arguments& arguments, std::string_view name) {
  std::vector<Address> addresses;
  for (const auto& item : arguments.items(name)) addresses.push_back(item.address());
  return addresses;
}

std::optional<Family> given_family(const Arguments& arguments) {
  const Value* family = arguments.find("family");
  if (family == nullptr) return std::nullopt;
  return static_cast<Family>(family->choice(family_option("").choices));
}

Revision spoken_revision(const Settings& settings) {
  if (!revisions::dwr.within(settings.revisions)) {
    throw Error(
        fmt::format("--draft: this command speaks MSNIP; name one of {}", revisions::msnip));
  }
  return (settings.revisions & revisions::msnip).list().back();
}

Timers given_timers(const Settings& settings) {
  const Timers usual;
  return {.robustness = settings.robustness.value_or(usual.robustness),
          .his_interval = settings.his_interval.value_or(usual.his_interval),
          .map_interval = settings.map_interval.value_or(usual.map_interval),
          .startup_interval = settings.startup_interval,
          .report_interval = settings.report_interval};
}

std::optional<GroupRange> given_range(const Settings& settings, Family family) {
  if (!settings.managed_range) return std::nullopt;
  std::vector<Prefix> prefixes;
  for (const Prefix& block : settings.managed_range->prefixes()) {
    if (block.address().family() == family) prefixes.push_back(block);
  }
  return prefixes.empty() ? std::nullopt : std::optional(GroupRange(std::move(prefixes)));
}

void tell_no_effect(const Arguments& arguments, std::string_view flag, std::string_view reason) {
  if (arguments.has(flag)) tell(fmt::format("--{} has no effect {}", flag, reason));
}

void tell_idle_flags(const Arguments& arguments, const Settings& settings,
                     const std::set<Family>& spoken) {
  for (const Family family : {Family::ipv4, Family::ipv6}) {
    if (spoken.contains(family)) continue;
    const auto reason = fmt::format("in {}, which this run does not speak", family_name(family));
    if (given_range(settings, family)) tell_no_effect(arguments, "range", reason);
    for (const auto* flag : {"address", "channel"}) {
      const auto given = given_addresses(arguments, flag);
      if (std::ranges::count(given, family, &Address::family) > 0)
        tell_no_effect(arguments, flag, reason);
    }
    for (const CodePoint& point : code_point_table()) {
      const bool of_ipv6 = point.name.starts_with("icmpv6") || point.name.starts_with("nd-");
      if (of_ipv6 == (family == Family::ipv6)) tell_no_effect(arguments, point.name, reason);
    }
  }
  for (const auto* flag : {"igmp-dwr", "dwr-port"}) tell_no_effect(arguments, flag, "on MSNIP");
}

live::Advisor::Say advice_on(const live::InterfaceInfo& interface) {
  return [name = interface.name](const std::string& text) { tell(name + ": " + text); };
}

void borrow_or_fail(live::Runner& runner, const live::Runner::Plug& plug, std::string_view flag) {
  const auto in_use = runner.borrow(plug);
  if (in_use.empty()) return;
  throw Error(fmt::format("{} is in use on {}; choose a free address with {}", in_use.front(),
                          runner.info(plug.interface).name, flag));
}

Recording::Recording(live::Runner& runner, const std::string& path, const Arguments& arguments) {
  begin(runner, path, arguments);
}

Recording::Recording(live::Runner& runner, const Arguments& arguments) {
  if (const Value* path = arguments.find("write")) begin(runner, path->string(), arguments);
}

void Recording::begin(live::Runner& runner, const std::string& path, const Arguments& arguments) {
  if (path == "-") throw Error("--write takes a file, since standard output is in use");
  auto others = input_files(arguments);
  for (const auto& report : arguments.all("output")) others.push_back(report.string());
  if (std::ranges::count(others, path) > 0) throw Error(path + " is named twice");
  check_output(path, others);
  if (runner.interfaces() > 1 || !runner.info(0).mac) {
    pcapng_.emplace(path);
    for (std::size_t i = 0; i < runner.interfaces(); ++i) {
      pcapng_->add_interface(runner.info(i).name, runner.link_type(i));
    }
    runner.on_frame = std::bind_front(&live::PcapngWriter::write, &*pcapng_);
    return;
  }
  writer_.emplace(path).flush();
  runner.on_frame = [this](std::size_t /*interface*/, const CapturedFrame& frame) {
    writer_->write(frame.time, frame.bytes,
                   frame.length - std::min(frame.length, frame.bytes.size()));
    writer_->flush();
  };
}

void run_live(live::Runner& runner, const Arguments& arguments, std::string_view greeting,
              const std::function<bool()>& go_on) {
  const Value* duration = arguments.find("duration");
  const Time end = duration != nullptr ? runner.now() + duration->interval() : Time::max();
  catch_interrupts();
  runner.on_trouble = tell;
  tell(greeting);
  runner.run([&] { return !interrupted() && runner.now() < end && (!go_on || go_on()); });
}

std::tm local_time(Time time) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(time);
  std::tm local{};
  localtime_r(&seconds, &local);
  return local;
}

std::string clock_text(Time time) {
  using namespace std::chrono_literals;
  return fmt::format("{:%T}.{:03}", local_time(time), time.time_since_epoch() % 1s / 1ms);
}

}  // namespace msnip::cli
