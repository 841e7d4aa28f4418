#pragma once

// Settings that are valid, and probably not what the user meant.

#include <string>
#include <vector>

#include "cli/settings.hpp"
#include "msnip/conformance/result.hpp"

namespace msnip::cli {

/// One line for each value that is far beyond what networks use.
std::vector<std::string> implausible_settings(const Settings& settings);

/// One line for each setting that could not take effect in this run.
std::vector<std::string> idle_settings(const Profile& profile, const CaptureSummary& capture,
                                       const Result& result);

/// What to say when there is MSNIP in IPv6, if the draft that was named has no IPv6.
std::optional<std::string> draft_without_ipv6(const Settings& settings);

}  // namespace msnip::cli
