#include <map>

#include "cli/messages/json_lines.hpp"
#include "cli/messages/text_lines.hpp"
#include "cli/output/output.hpp"
#include "cli/settings.hpp"
#include "msnip/wire/detection.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

class MessagePrinter final : public CaptureSink {
 public:
  MessagePrinter(const Settings& settings, bool json, bool verbose)
      : settings_(settings), json_(json), verbose_(verbose) {}

  /// Says whether it could read the whole file.
  bool print_file(const std::string& path, bool name_it) {
    file_ = name_it ? path : "";
    start_.reset();
    first_link_ += static_cast<LinkId>(links_.size());
    links_.clear();
    try {
      const auto summary = read_captures({&path, 1}, *this);
      output_.flush();
      explain(path, summary);
      return !summary.limit;
    } catch (const CaptureError& error) {
      output_.flush();
      tell(error.what());
      return false;
    }
  }

  void packet(const Packet& seen) override {
    if (!start_ && seen.timed) start_ = seen.time;
    if (classify(seen, settings_.code_points) == Protocol::other) return;
    // Only links with messages are numbered, so that the numbers survive encoding.
    const Detection fresh(settings_.revisions);
    const Link next{first_link_ + static_cast<LinkId>(links_.size()), {fresh, fresh}};
    auto& link = links_.try_emplace(seen.link, next).first->second;
    auto& detection = link.detections.at(static_cast<std::size_t>(seen.source.family()));
    Packet packet = seen;
    packet.link = link.number;

    const DecodeOptions options{settings_.code_points, settings_.revisions, detection.revisions()};
    const auto message = *decode(packet, options);
    detection.learn(packet, message);
    output_.write(json_ ? json_line(packet, message, options.code_points, file_)
                        : text_line(packet, message, start_.value_or(packet.time), file_));
    if (verbose_ && !json_) output_.write(field_lines(packet, options));
  }

  bool progress(std::uint64_t /*bytes_read*/) override {
    output_.flush();
    return true;
  }

 private:
  struct Link {
    LinkId number;
    std::array<Detection, 2> detections;  ///< by Family
  };

  void explain(const std::string& path, const CaptureSummary& summary) const {
    for (const auto& warning : summary.warnings) tell(warning);
    if (summary.limit) tell(*summary.limit);
    if (links_.empty()) {
      tell(fmt::format("{}: no multicast signalling in {}", path,
                       counted(summary.packets, "packet")));
    }
    if (links_.size() < 2 || json_) return;
    for (const auto& [id, link] : links_) {
      tell(fmt::format("link {} is {}", link.number, summary.links.at(id)));
    }
  }

  const Settings& settings_;
  bool json_;
  bool verbose_;
  Output output_;
  std::string file_;
  std::optional<Time> start_;
  std::map<LinkId, Link> links_;
  LinkId first_link_ = 0;
};

ExitCode run_decode(const Arguments& arguments) {
  const auto profile = read_settings(arguments);
  check_output("-", input_files(arguments));
  const auto* const format = arguments.find("format");
  MessagePrinter printer(profile.settings, format != nullptr && format->string() == "json",
                         arguments.has("verbose"));
  bool whole = true;
  for (const auto& path : arguments.operands) {
    whole &= printer.print_file(path, arguments.operands.size() > 1);
  }
  return whole ? ExitCode::ok : ExitCode::cannot_run;
}

}  // namespace

Command decode_command() {
  const std::vector<Option> own{
      {.name = "verbose", .help = "In text, show every field with its offset", .letter = 'v'},
      {.name = "format",
       .value = "FORMAT",
       .help = "Lines to read, or JSON Lines, which msnip encode takes",
       .letter = 'f',
       .choices = {"text", "json"}}};
  return {.summary = "Print the multicast signalling in captures, one message a line",
          .description = "It prints MSNIP, router discovery, DWR, IGMP, MLD and PIM.",
          .examples = {"msnip decode -v capture.pcap",
                       "msnip decode --format json capture.pcap > messages.jsonl"},
          .operands = capture_operands(),
          .options = own + codec_options(),
          .run = run_decode};
}

}  // namespace msnip::cli
