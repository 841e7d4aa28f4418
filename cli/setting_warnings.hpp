#pragma once

// Settings that are valid, and probably not what the user meant.

#include <optional>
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

/// Tells the user, once, of MSNIP in IPv6 if the draft that was named has no IPv6.
class DraftWatch {
 public:
  explicit DraftWatch(const Settings& settings);

  void see(const Datagram& datagram);

 private:
  CodePoints code_points_;
  std::optional<std::string> untold_;
};

}  // namespace msnip::cli
