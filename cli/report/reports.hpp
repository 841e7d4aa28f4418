#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "cli/report/run_report.hpp"
#include "cli/report/timeline.hpp"

namespace msnip::cli {

/// --format, --output and --verbose.
std::vector<Option> report_options();

/// The reports that the user asked for.
class Reports {
 public:
  /// Throws Error at once if one could not be written, or would overwrite an input or a capture.
  Reports(const Arguments& arguments, Profile profile);

  /// The Listener to give to the Checker. Null unless a report needs one.
  [[nodiscard]] Timeline* timeline() { return timeline_ ? &*timeline_ : nullptr; }

  /// Whether standard output is free of anything but the text report, so that a live command can
  /// print there as it goes.
  [[nodiscard]] bool leaves_room_for_text() const;

  /// Writes them all, and gives the exit code for the verdict.
  ExitCode write(RunReport&& report);

 private:
  enum class Format : std::uint8_t { text, json, junit, html };
  struct Destination {
    Format format;
    std::string path;
  };

  static std::vector<Destination> destinations_of(const Arguments& arguments);
  static std::string render(const Destination& destination, const RunReport& report);

  std::vector<Destination> destinations_;
  std::optional<Timeline> timeline_;
  Profile profile_;
  bool verbose_;
};

}  // namespace msnip::cli
