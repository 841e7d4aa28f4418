#pragma once

#include "cli/report/reports.hpp"
#include "cli/settings.hpp"

namespace msnip::cli {

/// --interface, and the options that only go with it.
std::vector<Option> live_check_options();

/// Whether `check` is to judge interfaces. Throws Error unless it was given those or files.
bool wants_live_check(const Arguments& arguments);

/// Judges what the interfaces carry, and prints each finding when it first arises.
RunReport check_live(const Arguments& arguments, const Profile& profile, Reports& reports);

}  // namespace msnip::cli
