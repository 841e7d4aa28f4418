#pragma once

#include <span>
#include <string>

#include "cli/report/run_report.hpp"
#include "cli/settings.hpp"

namespace msnip::cli {

/// Judges capture files, showing progress on a terminal, until their end or until interrupted().
/// `timeline` may be null. Throws CaptureError.
RunReport check_files(std::span<const std::string> paths, const Profile& profile,
                      Timeline* timeline);

}  // namespace msnip::cli
