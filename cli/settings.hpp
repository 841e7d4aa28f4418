#pragma once

// The settings that commands share. Each is a flag and, under the same name, a key of a profile.

#include <string>
#include <variant>
#include <vector>

#include "cli/command.hpp"
#include "cli/input/text_file.hpp"
#include "msnip/conformance/settings.hpp"
#include "msnip/replay/capture.hpp"

namespace msnip::cli {

struct Profile {
  Settings settings;
  CaptureOptions capture;
};

/// A setting as a profile would give it: a switch, one word, or a list of words.
struct ShownSetting {
  using Content = std::variant<bool, std::string, std::vector<std::string>>;

  std::string name;
  Content content;
};

/// Those that are not at their default.
std::vector<ShownSetting> changed_settings(const Profile& profile);

/// --profile, --draft and the code points.
std::vector<Option> codec_options();
/// The rule selection, the timers, the tolerance and what the user knows of the network.
std::vector<Option> judging_options();
/// How files and links belong together.
std::vector<Option> capture_options();
/// One or more capture files.
Operands capture_operands();

/// The defaults, overridden by each --profile, then by whichever of these flags were given.
/// Throws Error.
Profile read_settings(const Arguments& arguments);

/// The same from one file alone.
Profile read_profile(TextFile file);

/// The operands and the profiles: the files that must not be overwritten.
std::vector<std::string> input_files(const Arguments& arguments);

}  // namespace msnip::cli
