#include <pcap/pcap.h>

#include <algorithm>
#include <iterator>

#include "msnip/replay/capture.hpp"
#include "replay/capture/feed.hpp"
#include "replay/capture/preview.hpp"
#include "replay/link/disjoint_sets.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

/// One reading of all the files.
class CaptureRun {
 public:
  CaptureRun(CaptureSink& sink, const CaptureOptions& options,
             const std::vector<FoundLink>& found = {})
      : sink_(&sink),
        options_(&options),
        same_links_(options.same_links),
        decoder_(sink),
        joining_(&decoder_.join_links(options, found)) {
    for (const FoundLink& link : found) same_links_.push_back(link.parts);
  }

  CaptureSummary read(std::span<const std::string> paths) {
    plan(paths);
    DisjointSets<std::size_t> together = files_that_share_links();
    if (together.sets().empty() ? read_in_turn() : read_side_by_side(together)) decoder_.finish();
    // After an early stop the verdict is no pass, but a split could still accuse somebody.
    joining_->conclude();
    return summary();
  }

  [[nodiscard]] const Joining& joining() const { return *joining_; }

 private:
  /// Looks into every file first, so that a mistyped name fails before a long run.
  void plan(std::span<const std::string> paths) {
    if (std::ranges::count(paths, "-") > 1) refuse_file("-", "it can be read only once");
    for (const std::string& path : paths) {
      const RingName name = RingName::of(path);
      const bool part = options_->ring.value_or(name.serial.has_value());
      const bool spare = !files_.empty() || &path != &paths.back();
      if (const auto cause = part && spare ? lacks_header(path) : std::nullopt) {
        summary_.warnings.push_back(fmt::format("{}: {}", path, *cause));
      } else {
        files_.push_back({path, name, paths.size() > 1 ? first_stamp(path) : std::nullopt});
      }
    }
    if (options_->ring != false) arrange(files_, options_->ring == true);
  }

  [[nodiscard]] std::string label(std::size_t file) const {
    return files_.size() > 1 && options_->ring != true ? shown_name(files_[file].path) : "";
  }

  [[nodiscard]] DisjointSets<std::size_t> files_that_share_links() const {
    DisjointSets<std::size_t> together;
    for (std::size_t i = 1; i < files_.size() && options_->join == true; ++i) together.unite(0, i);
    for (const auto& names : same_links_) {
      std::optional<std::size_t> first;
      for (std::size_t i = 0; i < files_.size(); ++i) {
        const auto is_in_file = [file = label(i)](const std::string& name) {
          return lies_within(name, file);
        };
        if (std::ranges::none_of(names, is_in_file)) continue;
        if (first) together.unite(*first, i);
        first = first.value_or(i);
      }
    }
    return together;
  }

  /// Whether this file goes on from the one before it, whose last stamp must be known.
  bool continues(std::size_t file) {
    if (file == 0) return false;
    if (options_->ring) return *options_->ring;
    const CaptureFile& before = files_[file - 1];
    const CaptureFile& next = files_[file];
    const Sequel relation = sequel(before, next);
    if (relation == Sequel::likely) {
      if (joined_++ == 0) first_joined_ = fmt::format("{} to {}", next.path, before.path);
    } else if (relation == Sequel::after_gap && options_->join != true) {
      summary_.warnings.push_back(
          fmt::format("{} does not follow on from {}, and is checked as another capture", next.path,
                      before.path));
    }
    return relation == Sequel::certain || relation == Sequel::likely;
  }

  void begin_capture() {
    decoder_.next_capture();
    if (!summary_.files.empty()) sink_->next_capture();
  }

  /// False if it ended early, as also below.
  bool read_in_turn() {
    std::size_t first = 0;
    bool damaged = false;
    for (std::size_t i = 0; i < files_.size(); ++i) {
      if (continues(i)) {
        files_[i].last = files_[i - 1].last;
        // A cut at the end of a capture hides nothing that is judged, but this one does.
        if (damaged) ++summary_.dropped;
      } else {
        begin_capture();
        first = i;
      }
      Feed::Source source{&files_[i], label(first), feed_.frames()};
      if (!feed_.read({&source, 1})) return false;
      damaged = source.damaged;
    }
    return true;
  }

  /// Frames keep the numbers that they would have in turn, so the files are counted first.
  bool read_side_by_side(DisjointSets<std::size_t>& together) {
    std::vector<FileExtent> extents(files_.size());
    std::vector<std::string> labels;
    for (std::size_t i = 0; i < files_.size(); ++i) {
      try {
        const auto go_on = [this](std::uint64_t /*bytes*/) { return feed_.progress(0); };
        if (can_preview(files_[i].path)) extents[i] = measure(files_[i].path, go_on);
      } catch (const Interrupted&) {
        return false;
      }
      const bool goes_on = continues(i);
      files_[i].last = goes_on && !extents[i].last ? files_[i - 1].last : extents[i].last;
      labels.push_back(goes_on ? labels.back() : label(i));
      together.unite(goes_on ? i - 1 : i, i);
    }
    return std::ranges::all_of(together.sets(), [&](const auto& capture) {
      return read_as_one(capture.second, labels, extents);
    });
  }

  bool read_as_one(std::vector<std::size_t> members, const std::vector<std::string>& labels,
                   const std::vector<FileExtent>& extents) {
    const auto pipes = std::ranges::stable_partition(
        members, [this](std::size_t i) { return can_preview(files_[i].path); });
    if (pipes.size() > 1) {
      refuse_file(files_[pipes.back()].path, "only one of the files that are joined can be a pipe");
    }
    begin_capture();
    std::vector<Feed::Source> sources;
    sources.reserve(members.size());
    FrameNumber frames = feed_.frames();
    for (const std::size_t i : members) {
      sources.push_back({&files_[i], labels[i], frames});
      frames += extents[i].frames;
    }
    const bool go_on = feed_.read(sources);
    for (const Feed::Source& source : sources) {
      if (source.damaged && sources.size() > 1) ++summary_.dropped;
    }
    return go_on;
  }

  CaptureSummary summary() {
    std::vector<std::string>& warnings = summary_.warnings;
    if (joined_ > 0) {
      warnings.push_back(fmt::format(
          "{} joined to the one before, as names and stamps suggest a ring buffer ({}{})",
          counted(joined_, "file"), first_joined_, joined_ > 1 ? ", and so on" : ""));
    }
    if (feed_.reported_drops() > 0) {
      warnings.push_back(
          fmt::format("{} dropped while capturing", counted(feed_.reported_drops(), "packet")));
    }
    std::ranges::move(decoder_.warnings(pcap_datalink_val_to_name), std::back_inserter(warnings));
    summary_.dropped += feed_.reported_drops() + decoder_.dropped();
    summary_.links = decoder_.links().names();
    if (!summary_.unjudged) summary_.unjudged = decoder_.unjudged();
    return std::move(summary_);
  }

  CaptureSink* sink_;
  const CaptureOptions* options_;
  std::vector<std::vector<std::string>> same_links_;  ///< given or found
  FrameDecoder decoder_;
  Joining* joining_;
  CaptureSummary summary_;
  Feed feed_{*sink_, decoder_, summary_};
  std::vector<CaptureFile> files_;
  std::uint64_t joined_ = 0;  ///< files, as parts of a likely ring buffer
  std::string first_joined_;
};

}  // namespace

CaptureSummary read_captures(std::span<const std::string> paths, CaptureSink& sink,
                             const CaptureOptions& options) {
  std::vector<FoundLink> found;
  {
    CaptureRun first(sink, options);
    CaptureSummary summary = first.read(paths);
    if (std::ranges::all_of(paths, can_preview)) found = first.joining().clear_splits();
    if (found.empty() || !sink.start_over()) return summary;
  }
  return CaptureRun(sink, options, found).read(paths);
}

}  // namespace msnip
