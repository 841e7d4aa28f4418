#include "cli/report/reports.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "cli/output/output.hpp"
#include "cli/report/wording.hpp"
#include "cli/setting_warnings.hpp"

namespace msnip::cli {
namespace {

std::vector<std::string> report_formats() { return {"text", "json", "junit", "html"}; }

std::size_t format_by_extension(const std::string& path) {
  const auto extension = lower_case(std::filesystem::path(path).extension().string());
  const char* format = "text";
  if (extension == ".json") format = "json";
  if (extension == ".xml" || extension == ".junit") format = "junit";
  if (extension == ".html" || extension == ".htm") format = "html";
  return Value::word("", format).choice(report_formats());
}

}  // namespace

std::vector<Option> report_options() {
  return {{.name = "format",
           .value = "FORMAT",
           .help = "Of the report on standard output, or of the --output that it is paired with",
           .letter = 'f',
           .choices = report_formats()},
          {.name = "output",
           .value = "FILE",
           .help = "Write a report here; repeat it for several. Without --format, .json, .xml and "
                   ".html choose the format. - is standard output",
           .letter = 'o'},
          {.name = "verbose",
           .help = "In text, list the verdict of every rule and device, and more excuses",
           .letter = 'v'}};
}

/// As many formats as files pair up in order. Otherwise a format belongs to the file that follows
/// it directly, or else to standard output.
std::vector<Reports::Destination> Reports::destinations_of(const Arguments& arguments) {
  const auto formats = arguments.all("format");
  const bool in_pairs = formats.size() == arguments.all("output").size();
  const auto format_of = [](const Value& value) {
    return static_cast<Format>(value.choice(report_formats()));
  };
  std::vector<Destination> all;
  bool open = false;
  for (const auto& [option, value] : arguments.options) {
    if (option == "format" && !in_pairs) {
      all.push_back({format_of(value), "-"});
      open = true;
    } else if (option == "output" && in_pairs) {
      all.push_back({format_of(formats[all.size()]), value.string()});
    } else if (option == "output") {
      if (!open) all.push_back({static_cast<Format>(format_by_extension(value.string()))});
      all.back().path = value.string();
      open = false;
    }
  }
  if (all.empty()) all.push_back({Format::text, "-"});
  return all;
}

Reports::Reports(const Arguments& arguments, Profile profile)
    : destinations_(destinations_of(arguments)),
      profile_(std::move(profile)),
      verbose_(arguments.has("verbose")) {
  const auto inputs = input_files(arguments);
  std::set<std::filesystem::path> taken;
  for (const auto& [format, path] : destinations_) {
    check_output(path, inputs);
    spare_capture(path);
    std::error_code ignored;
    const auto place = std::filesystem::weakly_canonical(std::filesystem::absolute(path), ignored);
    if (!taken.insert(place).second) {
      throw Error("two reports would go to " + (path == "-" ? "standard output" : path) +
                  "; give each its own --output");
    }
    if (format == Format::html) timeline_.emplace();
  }
  // A reader that closes the pipe ends the process, so files come first.
  std::ranges::stable_partition(destinations_, [](const auto& to) { return to.path != "-"; });
  if (verbose_ && std::ranges::count(destinations_, Format::text, &Destination::format) == 0) {
    tell("--verbose has no effect: it adds to the text report, and none was asked for");
  }
  // Said at once, since a live run can be long.
  for (const auto& warning : implausible_settings(profile_.settings)) tell(warning);
}

bool Reports::leaves_room_for_text() const {
  return destinations_.back().path != "-" || destinations_.back().format == Format::text;
}

std::string Reports::render(const Destination& destination, const RunReport& report) {
  if (destination.format == Format::json) return json_report(report);
  if (destination.format == Format::junit) return junit_report(report);
  if (destination.format == Format::html) return html_report(report);
  return text_report(report, wants_colour(destination.path));
}

ExitCode Reports::write(RunReport&& report) {
  report.timeline = timeline();
  report.profile = profile_;
  report.verbose = verbose_;
  report.setting_warnings = implausible_settings(profile_.settings);
  for (const auto& warning : idle_settings(profile_, report.capture, report.result)) {
    report.setting_warnings.push_back(warning);
    tell(warning);
  }
  bool written = true;
  for (const auto& destination : destinations_) {
    try {
      write_file(destination.path, render(destination, report));
    } catch (const Error& error) {
      tell(error.what());
      written = false;
    }
  }
  if (!written) return ExitCode::cannot_run;

  const auto verdict = report.verdict();
  if (!report.result.unjudged.empty() || destinations_.back().path != "-") {
    auto line = verdict_word(verdict) + ": " + verdict_reason(report);
    for (const auto& caveat : caveats(report)) line += ". " + caveat;
    tell(line);
  }
  constexpr std::array codes{ExitCode::ok, ExitCode::fault_found, ExitCode::cannot_run,
                             ExitCode::nothing_to_judge};
  return codes.at(static_cast<std::size_t>(verdict));
}

}  // namespace msnip::cli
