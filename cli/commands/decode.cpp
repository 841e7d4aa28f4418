#include <map>

#include "cli/live/check_live.hpp"
#include "cli/messages/json_lines.hpp"
#include "cli/messages/message_filter.hpp"
#include "cli/messages/text_lines.hpp"
#include "cli/output/output.hpp"
#include "cli/setting_warnings.hpp"
#include "cli/settings.hpp"
#include "msnip/wire/detection.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

class MessagePrinter final : public CaptureSink {
 public:
  MessagePrinter(const Settings& settings, const Arguments& arguments)
      : settings_(settings), filter_(arguments), verbose_(arguments.has("verbose")) {
    const auto* const format = arguments.find("format");
    json_ = format != nullptr && format->string() == "json";
    if (json_ && verbose_) tell("--verbose has no effect: JSON always has every field");
  }

  /// Says whether it could read the whole file.
  bool print_file(const std::string& path, bool name_it) {
    file_ = name_it ? path : "";
    start_.reset();
    first_link_ += static_cast<LinkId>(links_.size());
    links_.clear();
    printed_ = false;
    try {
      return finish(path, read_captures({&path, 1}, *this,
                                        {.join = false, .code_points = settings_.code_points}));
    } catch (const CaptureError& error) {
      output_.flush();
      tell(error.what());
      return false;
    }
  }

  /// Explains what was read. Says whether that was all.
  bool finish(const std::string& input, const CaptureSummary& summary) {
    output_.flush();
    for (const auto& warning : summary.warnings) tell(warning);
    if (summary.limit) tell(*summary.limit);
    if (!printed_) {
      tell(fmt::format("{}: no {} in {}", input,
                       links_.empty() ? "multicast signalling" : "message that fits the filters",
                       counted(summary.packets, "packet")));
    } else if (links_.size() > 1 && !json_) {
      for (const auto& [id, link] : links_) {
        tell(fmt::format("link {} is {}", link.number, summary.links.at(id)));
      }
    }
    return !summary.limit;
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
    if (!filter_.takes(packet, options)) return;
    printed_ = true;
    draft_.see(packet);
    output_.write(json_ ? json_line(packet, message, options.code_points, file_)
                        : text_line(packet, message, start_.value_or(packet.time), file_));
    if (verbose_ && !json_) output_.write(field_lines(packet, message, options));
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

  const Settings& settings_;
  MessageFilter filter_;
  bool json_ = false;
  bool verbose_;
  bool printed_ = false;
  DraftWatch draft_{settings_};
  Output output_;
  std::string file_;
  std::optional<Time> start_;
  std::map<LinkId, Link> links_;
  LinkId first_link_ = 0;
};

ExitCode run_decode(const Arguments& arguments) {
  // Here --protocol is a filter, and not the setting of that name.
  auto others = arguments;
  std::erase_if(others.options, [](const auto& given) { return given.name == "protocol"; });
  const auto profile = read_settings(others);
  check_output("-", input_files(arguments));
  MessagePrinter printer(profile.settings, arguments);
  if (wants_live_check(arguments)) {
    const bool whole = printer.finish("live traffic", listen(arguments, printer));
    return whole ? ExitCode::ok : ExitCode::cannot_run;
  }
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
  Operands files = capture_operands();
  files.required = false;
  return {.summary = "Print the multicast signalling in captures, one message a line",
          .description = "It prints MSNIP, router discovery, DWR, IGMP, MLD and PIM.",
          .examples = {"msnip decode -v capture.pcap",
                       "msnip decode --protocol igmp --group 232.1.1.1 --interface eth1",
                       "msnip decode --format json capture.pcap > messages.jsonl"},
          .operands = files,
          .options = own + MessageFilter::options() + live_check_options() + codec_options(),
          .run = run_decode};
}

}  // namespace msnip::cli
