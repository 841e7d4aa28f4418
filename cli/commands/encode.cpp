#include <unistd.h>

#include "cli/error.hpp"
#include "cli/input/json.hpp"
#include "cli/messages/json_lines.hpp"
#include "cli/output/output.hpp"
#include "cli/setting_warnings.hpp"
#include "cli/settings.hpp"
#include "replay/capture_writer.hpp"

namespace msnip::cli {
namespace {

/// Writes a capture, which it opens once there is something to put in it.
class LineEncoder {
 public:
  LineEncoder(const Settings& settings, std::string path)
      : settings_(settings), path_(std::move(path)) {}

  void encode_line(const Value& line) {
    auto crafted = craft(line, settings_.code_points, settings_.revisions);
    draft_.see(crafted.datagram.view());
    auto& payload = crafted.datagram.payload;
    payload.resize(payload.size() + crafted.missing);
    if (crafted.missing > 0) crafted.framing.mtu = SIZE_MAX;
    crafted.framing.identification = ++identification_;
    std::vector<FrameBytes> frames;
    try {
      frames = build_frames(crafted.datagram, crafted.framing);
    } catch (const std::invalid_argument& error) {
      line.fail(error.what());
    }

    const auto time = crafted.time.value_or(next_time_);
    next_time_ = time + std::chrono::seconds(1);
    if (!writer_) writer_.emplace(path_);
    const auto cut = crafted.missing > 0 ? crafted.missing + padding_of(crafted, frames[0]) : 0;
    for (const Bytes frame : frames) writer_->write(time, frame.first(frame.size() - cut), cut);
  }

  void finish() {
    if (!writer_) throw Error("the input holds no message, so nothing was written");
    writer_->flush();
  }

 private:
  /// What Ethernet added to a short frame. It shows when the payload is made long enough to need
  /// none.
  static std::size_t padding_of(Crafted crafted, const FrameBytes& frame) {
    constexpr std::size_t enough = 64;
    if (frame.size() > enough) return 0;
    crafted.datagram.payload.resize(crafted.datagram.payload.size() + enough);
    return frame.size() + enough - build_frames(crafted.datagram, crafted.framing)[0].size();
  }

  const Settings& settings_;
  DraftWatch draft_{settings_};
  std::string path_;
  std::optional<CaptureWriter> writer_;
  Time next_time_;
  std::uint16_t identification_ = 0;
};

ExitCode run_encode(const Arguments& typed) {
  auto arguments = typed;
  const auto profile = read_settings(arguments);
  if (arguments.operands.empty()) arguments.operands.emplace_back("-");
  const auto path = arguments.find("output")->string();
  check_output(path, input_files(arguments));
  if (path == "-" && isatty(STDOUT_FILENO) != 0) {
    throw Error("a capture is not for a terminal; name a file with --output");
  }
  LineEncoder encoder(profile.settings, path);
  for (const auto& input : arguments.operands) {
    TextFile file(input);
    while (const auto line = file.line()) {
      if (line->find_first_not_of(" \t") == std::string::npos) continue;
      encoder.encode_line(parse_json(*line, file.place()));
    }
  }
  encoder.finish();
  return ExitCode::ok;
}

}  // namespace

Command encode_command() {
  const std::vector<Option> own{{.name = "output",
                                 .value = "FILE",
                                 .help = "The pcap file to write; - is standard output",
                                 .letter = 'o',
                                 .required = true}};
  return {
      .summary = "Turn JSON Lines, as msnip decode prints them, into a capture",
      .description =
          "A line needs only a type and a source; the rest has defaults. Counts, lengths and the "
          "checksum are worked out unless the line gives them, and invalid values are kept. Each "
          "link but 0 becomes the VLAN of that number.",
      .examples = {"msnip encode messages.jsonl -o crafted.pcap",
                   R"(echo '{"type": "his", "source": "192.0.2.10"}' | msnip encode -o his.pcap)"},
      .operands = {.name = "FILE",
                   .help = "JSON Lines; - or none is standard input",
                   .required = false,
                   .many = true},
      .options = own + codec_options(),
      .run = run_encode};
}

}  // namespace msnip::cli
