// The way from a capture to its datagrams: records, frames, and sets of files.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <tuple>

#include "fuzz/samples.hpp"
#include "fuzz/sink.hpp"
#include "fuzz/tape.hpp"
#include "replay/capture/open_file.hpp"
#include "replay/capture/record_reader.hpp"
#include "replay/limits.hpp"
#include "replay/link/frame_decoder.hpp"

namespace msnip::fuzz {
namespace {

/// A few compressed bytes can hold millions of records, which would show nothing new.
constexpr std::size_t enough_records = 2000;
/// The start of a sample is as good a seed as all of it, and quicker to mutate.
constexpr std::size_t seed_size = 600;

Bytes start_of(Bytes sample) { return sample.first(std::min(sample.size(), seed_size)); }

struct Records {
  std::vector<std::tuple<FrameNumber, Time, std::uint32_t, std::size_t>> digests;
  bool whole = false;
};

Records read_records(Input input) {
  Records records;
  try {
    RecordReader reader(std::move(input), "it's.pcap");
    FrameNumber last = 0;
    for (CaptureRecord record; last < enough_records && reader.next(record); last = record.number) {
      expect(record.number > last && record.number == reader.frames(), "frames count up");
      expect(record.interface < reader.interfaces().size(), "a record's interface has a name");
      expect(record.bytes.size() <= capture_limits::packet_bytes, "a record is within the limit");
      expect(record.time >= Time(), "no stamp is before 1970");
      records.digests.emplace_back(record.number, record.time, record.interface,
                                   std::hash<std::string_view>{}(as_text(record.bytes)));
    }
    expect(reader.dropped() < UINT64_MAX / 2, "the count of drops is far from overflow");
    records.whole = true;
  } catch (const Unreadable& error) {
    expect(*error.what() != 0, "damage has a cause");
  } catch (const CaptureLimit& error) {
    expect(*error.what() != 0, "a limit is named");
  }
  return records;
}

/// Input: a capture file. It is read at once, and again as a pipe would hand it over.
void run_capture(Bytes input) {
  const Records at_once = read_records(Input(input));
  // Each piece has memory of its own, so that ASan sees a view that outlasts it.
  const Records piped =
      read_records(Input([rest = input, piece = std::vector<std::uint8_t>()]() mutable {
        const Bytes next = rest.first(std::min(rest.size(), 1 + rest.size() % 61));
        rest = rest.subspan(next.size());
        piece = std::vector(next.begin(), next.end());
        return Bytes(piece);
      }));
  const auto [a, b] = std::ranges::mismatch(at_once.digests, piped.digests);
  // How much a decompressor gives before it meets damage depends on how much it was given.
  const int ended = (a == at_once.digests.end() ? 1 : 0) + (b == piped.digests.end() ? 1 : 0);
  expect(ended >= (at_once.whole && piped.whole ? 2 : 1), "a pipe gives the records of a file");
}

Seeds capture_seeds() {
  Seeds seeds;
  for (const auto& path : sample_captures()) {
    seeds.insert(Recorder().rest(start_of(read_file(path))).bytes);
  }
  // What befalls a capture on its way: text around it and inside it, and another behind it.
  const Buffer sample = read_file(sample_captures().front());
  const Bytes start = start_of(sample);
  const Buffer opening = as_bytes("tcpdump: listening on eth0\n");
  const Buffer closing = as_bytes("9 packets captured\n2 packets dropped by kernel\n");
  seeds.insert(Recorder().rest(opening).rest(start).rest(start).rest(closing).bytes);
  seeds.insert(
      Recorder().rest(opening).rest(start.first(100)).rest(closing).rest(start.subspan(100)).bytes);
  return seeds;
}

/// What every datagram that comes out must satisfy.
struct PacketAudit {
  void operator()(const Packet& packet) {
    expect(packet.source.family() == packet.destination.family(), "a datagram has one family");
    expect(packet.frame >= (in_turn ? std::max<FrameNumber>(frame, 1) : 1),
           "datagrams come in file order");
    expect(packet.station >> 48U == 0, "a station has 48 bits");
    frame = packet.frame;
    links = std::max<std::size_t>(links, packet.link + 1);
    payload.assign(packet.payload.begin(), packet.payload.end());
  }

  bool in_turn = true;  ///< false where files may be read side by side
  FrameNumber frame = 0;
  std::size_t links = 0;
  Buffer payload;  ///< copied so that ASan sees every byte read
};

/// Input: for each frame its flags, link type, delay, bytes cut off, and bytes.
void run_frames(Bytes input) {
  PacketAudit audit;
  Sink sink(std::ref(audit));
  FrameDecoder decoder(sink);
  Joining& joining = decoder.join_links({});
  Tape tape(input);
  CapturedFrame frame;
  try {
    while (!tape.ended()) {
      const unsigned flags = tape.u8();
      frame.link_type = tape.u16();
      frame.time += tape.interval() * (bit(flags, 0) ? -1 : 1);
      const std::size_t missing = tape.u8();
      // In a buffer of its own size, a read past the frame's end shows.
      const Buffer bytes = Recorder().rest(tape.chunk()).bytes;
      frame.bytes = bytes;
      frame.length = bytes.size() + missing;
      frame.timed = !bit(flags, 1);
      frame.corrupt = bit(flags, 2);
      ++frame.number;
      decoder.decode(decoder.links().interface(bit(flags, 3) ? "eth1" : ""), frame);
      expect(audit.frame < frame.number || FrameDecoder::supports(frame.link_type),
             "only a supported link type gives datagrams");
    }
  } catch (const CaptureLimit& error) {
    expect(*error.what() != 0, "a limit is named");
  }
  decoder.finish();
  joining.conclude();
  for (const FoundLink& link : joining.clear_splits()) {
    expect(link.parts.size() > 1 && decoder.unjudged(), "a link in parts does not pass");
  }
  expect(!decoder.unjudged() || decoder.dropped() > 0, "what is not judged counts as unseen");
  expect(audit.links == decoder.links().names().size(), "links are numbered densely, and named");
  expect(decoder.dropped() == 0 || !decoder.warnings().empty(), "no drop goes without a warning");
}

Seeds frames_seeds() {
  Seeds seeds;
  for (const auto& path : sample_captures()) {
    RecordReader reader(open_file(path));
    Recorder whole;
    Recorder split;
    Recorder hidden;
    for (CaptureRecord record; whole.bytes.size() < seed_size && reader.next(record);) {
      constexpr std::size_t sender_end = 11;
      constexpr std::uint16_t private_link_type = 147;
      whole.u8(0).u16(record.link_type).u8(0).u8(0).chunk(record.bytes);
      const bool other_way = record.bytes.size() > sender_end && record.bytes[sender_end] == 1;
      split.u8(other_way ? 8 : 0).u16(record.link_type).u8(0).u8(0).chunk(record.bytes);
      hidden.u8(0).u16(private_link_type).u8(0).u8(0).chunk(record.bytes);
    }
    seeds.insert({whole.bytes, split.bytes, hidden.bytes});
  }
  return seeds;
}

class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "msnip-fuzz-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  /// Always a file directly inside the folder, whatever the name.
  [[nodiscard]] std::string path(std::string_view name) const {
    constexpr std::size_t longest = 64;
    std::string tame(name.substr(0, longest));
    std::erase_if(tame, [](char c) { return c == '/' || c == 0; });
    return path_ + "/x" + tame;
  }

 private:
  std::string path_;
};

/// Input: whether the files are a ring, whether they are one link, when to interrupt, and for each
/// file whether it is absent, its name and its content.
void run_files(Bytes input) {
  constexpr std::size_t most_files = 6;
  PacketAudit audit;
  Sink sink(std::ref(audit));
  Tape tape(input);
  constexpr auto choices = std::to_array<std::optional<bool>>({{}, true, false});
  const CaptureOptions options{.ring = tape.pick(choices), .join = tape.pick(choices)};
  audit.in_turn = options.join != true;
  sink.forget = [&audit] { audit = {.in_turn = false}; };
  sink.patience = tape.u8();
  const ScratchFolder folder;
  std::vector<std::string> paths;
  while (!tape.ended() && paths.size() < most_files) {
    const bool absent = tape.flag();
    paths.push_back(folder.path(as_text(tape.chunk())));
    if (!absent) write_file(paths.back(), tape.chunk());
  }
  try {
    const CaptureSummary summary = read_captures(paths, sink, options);
    expect(audit.links == summary.links.size(), "links are numbered densely, and named");
    expect(audit.frame == 0 || summary.packets > 0, "packets are counted");
    expect(std::ranges::is_sorted(summary.files, {}, &CaptureSummary::File::first_frame),
           "frames count on from file to file");
    expect(summary.dropped == 0 || !summary.warnings.empty(), "no drop goes without a warning");
  } catch (const CaptureError& error) {
    expect(std::string_view(error.what()).starts_with(folder.path("")), "an error names its file");
  }
}

Seeds files_seeds() {
  constexpr auto namings = std::to_array<std::array<std::string_view, 2>>(
      {{"_00001_20200101000000.pcap", "_00002_20200101000100.pcap"},
       {".pcap", ".pcap1"},
       {"-1.pcap", "-2.pcap.gz"}});
  const Buffer sample = read_file(sample_captures().front());
  Seeds seeds;
  for (const auto& names : namings) {
    for (const std::uint8_t join : std::to_array<std::uint8_t>({0, 1})) {
      Recorder seed;
      seed.u8(0).u8(join).u8(0);
      for (const auto name : names) seed.u8(0).chunk(as_bytes(name)).chunk(start_of(sample));
      seeds.insert(seed.bytes);
    }
  }
  return seeds;
}

}  // namespace

const Harness capture_harness{"capture", run_capture, capture_seeds};
const Harness frames_harness{"frames", run_frames, frames_seeds};
const Harness files_harness{"files", run_files, files_seeds};

}  // namespace msnip::fuzz
