#pragma once

// The settings that commands share. Each is a flag and, under the same name, a key of a profile.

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

/// --profile, --draft and the code points.
std::vector<Option> codec_options();
/// The rule selection, the timers, the tolerance and what the user knows of the network.
std::vector<Option> judging_options();
/// --ring and --no-ring.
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
