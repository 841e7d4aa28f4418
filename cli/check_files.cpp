#include "cli/check_files.hpp"

#include <optional>

#include "cli/heap.hpp"
#include "cli/interrupt.hpp"
#include "cli/output/progress.hpp"
#include "cli/report/timeline.hpp"

namespace msnip::cli {
namespace {

class CheckingSink final : public CaptureSink {
 public:
  CheckingSink(const Settings& settings, Timeline* timeline)
      : settings_(settings),
        checker_(make_lasting<std::optional<Checker>>(std::in_place, settings, timeline)),
        timeline_(timeline) {}

  Checker& checker() { return *checker_; }

  void packet(const Packet& packet) override {
    if (interrupted()) return;
    frame_ = packet.frame;
    if (timeline_ != nullptr) timeline_->packet(packet, settings_);
    checker_->observe(packet);
  }

  void next_capture() override {
    checker_->next_capture();
    if (timeline_ != nullptr) timeline_->next_capture();
  }

  bool progress(std::uint64_t bytes_read) override {
    progress_.show(bytes_read, frame_);
    return !interrupted() && !checker_->stopped();
  }

  bool start_over() override {
    if (interrupted()) return false;
    if (timeline_ != nullptr) *timeline_ = Timeline();
    checker_.emplace(settings_, timeline_);
    return true;
  }

 private:
  const Settings& settings_;
  std::optional<Checker>& checker_;
  Timeline* timeline_;
  Progress progress_;
  FrameNumber frame_ = 0;
};

}  // namespace

RunReport check_files(std::span<const std::string> paths, const Profile& profile,
                      Timeline* timeline) {
  CheckingSink sink(profile.settings, timeline);
  RunReport report{.capture = read_captures(paths, sink, profile.capture),
                   .strict = profile.settings.strict};
  Checker& checker = sink.checker();
  if (report.capture.dropped > 0) checker.dropped(report.capture.dropped);
  if (report.capture.limit) {
    checker.give_up(*report.capture.limit);
  } else if (interrupted()) {
    checker.give_up("interrupted before the end of the input");
  } else if (report.capture.unjudged) {
    checker.give_up(*report.capture.unjudged);
  }
  if (report.capture.corrupt) checker.distrust();
  report.result = checker.finish();
  return report;
}

}  // namespace msnip::cli
