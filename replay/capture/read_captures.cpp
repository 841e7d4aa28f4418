#include <pcap/pcap.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include "msnip/replay/capture.hpp"
#include "replay/capture/open_file.hpp"
#include "replay/capture/record_reader.hpp"
#include "replay/capture/ring.hpp"
#include "replay/limits.hpp"
#include "replay/link/frame_decoder.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

std::string shown_name(const std::string& path) { return path == "-" ? "standard input" : path; }

[[noreturn]] void refuse_file(const std::string& path, std::string_view cause) {
  throw CaptureError(fmt::format("{}: {}", shown_name(path), cause));
}

RecordReader open_records(const std::string& path, FileProgress progress = {}) {
  try {
    return RecordReader(open_file(path, std::move(progress)), path == "-" ? "FILE" : path);
  } catch (const Unreadable& error) {
    refuse_file(path, error.what());
  }
}

/// Throws CaptureError if the file is no capture. Other trouble waits until the file is read.
std::optional<Time> first_stamp(const std::string& path) {
  std::error_code ignored;
  if (path == "-") return std::nullopt;
  if (access(path.c_str(), R_OK) != 0) refuse_file(path, std::strerror(errno));
  // What is read from a pipe is gone.
  if (std::filesystem::is_other(path, ignored)) return std::nullopt;
  try {
    CaptureRecord record;
    if (open_records(path).next(record) && record.timed) return record.time;
    return std::nullopt;
  } catch (const Unreadable&) {
    return std::nullopt;
  } catch (const CaptureLimit&) {
    return std::nullopt;
  }
}

/// Why a file ends before its header does, as the part does that a running capture has just begun.
std::optional<std::string> lacks_header(const std::string& path) {
  std::error_code no_regular_file;
  const auto size = std::filesystem::file_size(path, no_regular_file);
  if (path == "-" || no_regular_file) return std::nullopt;
  if (size == 0) return "the file is empty";
  try {
    const RecordReader opened(open_file(path));
    return std::nullopt;
  } catch (const CutShort& cut) {
    return cut.what();
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

/// One call of read_captures().
class CaptureRun {
 public:
  CaptureRun(CaptureSink& sink, const CaptureOptions& options)
      : sink_(&sink), ring_(options.ring), decoder_(sink) {}

  CaptureSummary read(std::span<const std::string> paths) {
    std::vector<CaptureFile> files = plan(paths);
    const bool labelled = files.size() > 1 && ring_ != true;
    for (std::size_t i = 0; i < files.size(); ++i) {
      if (i > 0 && continues(files[i - 1], files[i])) {
        files[i].last = files[i - 1].last;
        // A cut at the end of a capture hides nothing that is judged, but this one does.
        if (damaged_) ++summary_.dropped;
      } else {
        decoder_.finish();
        if (i > 0) sink_->next_capture();
        decoder_.links().next_capture(labelled ? shown_name(files[i].path) : "");
      }
      if (!read_file(files[i])) return summary();
    }
    decoder_.finish();
    return summary();
  }

 private:
  /// Looks into every file first, so that a mistyped name fails before a long run.
  std::vector<CaptureFile> plan(std::span<const std::string> paths) {
    if (std::ranges::count(paths, "-") > 1) refuse_file("-", "it can be read only once");
    std::vector<CaptureFile> files;
    for (const std::string& path : paths) {
      const RingName name = RingName::of(path);
      const bool part = ring_.value_or(name.serial.has_value());
      const bool spare = !files.empty() || &path != &paths.back();
      if (const auto cause = part && spare ? lacks_header(path) : std::nullopt) {
        summary_.warnings.push_back(fmt::format("{}: {}", path, *cause));
      } else {
        files.push_back({path, name, paths.size() > 1 ? first_stamp(path) : std::nullopt});
      }
    }
    if (ring_ != false) arrange(files, ring_ == true);
    return files;
  }

  bool continues(const CaptureFile& before, const CaptureFile& next) {
    if (ring_) return *ring_;
    const Sequel relation = sequel(before, next);
    if (relation == Sequel::likely) {
      if (joined_++ == 0) first_joined_ = fmt::format("{} to {}", next.path, before.path);
    } else if (relation == Sequel::after_gap) {
      summary_.warnings.push_back(
          fmt::format("{} does not follow on from {}, and is checked as another capture", next.path,
                      before.path));
    }
    return relation == Sequel::certain || relation == Sequel::likely;
  }

  /// False if nothing more is to be read.
  bool read_file(CaptureFile& file) {
    const std::string name = shown_name(file.path);
    summary_.files.push_back({name, frames_ + 1});
    std::optional<RecordReader> reader;
    bool go_on = true;
    damaged_ = false;
    try {
      reader.emplace(open_records(
          file.path, [this](std::uint64_t more) { return sink_->progress(bytes_ += more); }));
      decode_records(*reader, file);
    } catch (const Corrupt& damage) {
      summary_.limit = fmt::format("{}: {}, so its packets may be wrong", name, damage.what());
      summary_.corrupt = true;
      go_on = false;
    } catch (const Unreadable& damage) {
      summary_.warnings.push_back(fmt::format("{}: {}; read up to there, {}", name, damage.what(),
                                              counted(reader->frames(), "frame")));
      damaged_ = true;
    } catch (const CaptureLimit& limit) {
      summary_.limit = fmt::format("{}: {} (after {})", name, limit.what(),
                                   counted(reader ? reader->frames() : 0, "frame"));
      go_on = false;
    } catch (const Interrupted&) {
      go_on = false;
    }
    if (reader) {
      frames_ += reader->frames();
      reported_drops_ = add_counts(reported_drops_, reader->dropped());
    }
    return go_on;
  }

  void decode_records(RecordReader& reader, CaptureFile& file) {
    std::vector<Place> places;
    for (CaptureRecord record; reader.next(record);) {
      while (record.interface >= places.size()) {
        places.push_back(decoder_.links().interface(reader.interfaces()[places.size()]));
      }
      // The file reports its progress by the bytes, and a few of those can expand to a great many.
      constexpr std::uint64_t ask_every = 1U << 16U;
      if (++summary_.packets % ask_every == 0 && !sink_->progress(bytes_)) throw Interrupted();
      if (record.timed) file.last = record.time;
      record.number += frames_;
      decoder_.decode(places[record.interface], record);
    }
  }

  CaptureSummary summary() {
    std::vector<std::string>& warnings = summary_.warnings;
    if (joined_ > 0) {
      warnings.push_back(fmt::format(
          "{} joined to the one before, as names and stamps suggest a ring buffer ({}{})",
          counted(joined_, "file"), first_joined_, joined_ > 1 ? ", and so on" : ""));
    }
    if (reported_drops_ > 0) {
      warnings.push_back(
          fmt::format("{} dropped while capturing", counted(reported_drops_, "packet")));
    }
    std::ranges::move(decoder_.warnings(pcap_datalink_val_to_name), std::back_inserter(warnings));
    summary_.dropped += reported_drops_ + decoder_.dropped();
    summary_.links = decoder_.links().names();
    return std::move(summary_);
  }

  CaptureSink* sink_;
  std::optional<bool> ring_;
  FrameDecoder decoder_;
  CaptureSummary summary_;
  FrameNumber frames_ = 0;  ///< in the files before this one
  std::uint64_t bytes_ = 0;
  std::uint64_t reported_drops_ = 0;
  std::uint64_t joined_ = 0;
  std::string first_joined_;
  bool damaged_ = false;  ///< the file just read ended in damage
};

}  // namespace

CaptureSummary read_captures(std::span<const std::string> paths, CaptureSink& sink,
                             const CaptureOptions& options) {
  return CaptureRun(sink, options).read(paths);
}

}  // namespace msnip
