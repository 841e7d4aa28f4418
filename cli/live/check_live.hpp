#pragma once

#include "cli/report/reports.hpp"
#include "cli/settings.hpp"

namespace msnip::cli {

/// --interface, and the options that only go with it.
std::vector<Option> live_check_options();

/// Whether a command is to read interfaces. Throws Error unless it was given those or files.
bool wants_live_check(const Arguments& arguments);

/// Hands the sink what the interfaces carry, and calls its progress() ten times a second. A link
/// that fails ends it, and is named as the summary's limit.
CaptureSummary listen(const Arguments& arguments, CaptureSink& sink);

/// Judges what the interfaces carry, and prints each finding when it first arises.
RunReport check_live(const Arguments& arguments, const Profile& profile, Reports& reports);

}  // namespace msnip::cli
