#pragma once

// What the commands that use an interface share.

#include <ctime>
#include <functional>
#include <optional>
#include <set>

#include "cli/settings.hpp"
#include "replay/capture_writer.hpp"
#include "replay/live/advisor.hpp"
#include "replay/live/pcapng_writer.hpp"
#include "replay/live/runner.hpp"

namespace msnip::cli {

Option interface_option(std::string help);
Option family_option(std::string help);
Option duration_option();
Option write_option();
Option exact_lengths_option();
/// A timer that the command keeps itself, under the name that `check` knows it by.
Option timer_option(std::string name, std::string_view help, Duration usual);
Option robustness_option();
/// codec_options(), for a command that speaks one revision.
std::vector<Option> speaking_options();

std::vector<std::string> interface_names(const Arguments& arguments);
/// Throws Error if several were given.
std::vector<std::string> one_interface_name(const Arguments& arguments);
/// Of an option that takes a list.
std::vector<Address> given_addresses(const Arguments& arguments, std::string_view name);
std::optional<Family> given_family(const Arguments& arguments);
/// The one that --draft names, or else the latest.
Revision spoken_revision(const Settings& settings);
Timers given_timers(const Settings& settings);
/// The part of --range that is of this family, if there is any.
std::optional<GroupRange> given_range(const Settings& settings, Family family);

/// Says so, if the flag was given.
void tell_no_effect(const Arguments& arguments, std::string_view flag, std::string_view reason);
/// The same for a peer's flags that concern another family than those that it speaks, or DWR.
void tell_idle_flags(const Arguments& arguments, const Settings& settings,
                     const std::set<Family>& spoken);
/// Prints an Advisor's lines, under the interface's name.
live::Advisor::Say advice_on(const live::InterfaceInfo& interface);

/// Throws Error if another node has one of the addresses. `flag` is how to choose others.
void borrow_or_fail(live::Runner& runner, const live::Runner::Plug& plug, std::string_view flag);

/// Saves all that a runner sees, frame by frame, so that a run which is killed loses nothing.
/// One Ethernet interface goes into a pcap file, and all else into a pcapng file.
class Recording {
 public:
  Recording(live::Runner& runner, const std::string& path, const Arguments& arguments);
  /// To the file of --write, if it was given.
  Recording(live::Runner& runner, const Arguments& arguments);
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;

 private:
  void begin(live::Runner& runner, const std::string& path, const Arguments& arguments);

  std::optional<CaptureWriter> writer_;
  std::optional<live::PcapngWriter> pcapng_;
};

/// Prints `greeting` on standard error, and runs until --duration is over, Ctrl-C, or `go_on`
/// says no.
void run_live(live::Runner& runner, const Arguments& arguments, std::string_view greeting,
              const std::function<bool()>& go_on = {});

std::tm local_time(Time time);
/// The local time of day, to the millisecond.
std::string clock_text(Time time);

}  // namespace msnip::cli
