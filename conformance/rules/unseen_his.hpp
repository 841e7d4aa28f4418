#pragma once

#include <optional>
#include <vector>

#include "conformance/engine/world.hpp"

namespace msnip::conformance {

/// A Report that no HIS in the capture accounts for.
struct StrayReport {
  Node* router = nullptr;
  Time time;
  FrameNumber frame = 0;
  std::optional<Duration> holdtime;
  /// If the router's timer was reset since its previous Report, when that Report was.
  std::optional<Time> reset_after;
  HeardHis last;            ///< the last HIS before it that was not dropped
  Time started = never;     ///< HISs until then may be start-up HISs
  bool changes = false;     ///< it announces a change, so it needed no HIS to prompt it
  bool prompted = false;    ///< a Query could have drawn the HIS that it implies
  std::vector<Time> heard;  ///< the HISs around it, later ones too

  /// When the HIS would have had to be sent.
  [[nodiscard]] Time implied() const {
    return time + holdtime.value_or(Duration{}) - last.interest.holdtime;
  }
};

/// Asks whether an HIS that the capture missed accounts for a Report. Such an HIS was due on the
/// host's schedule, under any timers that fit what is known of the host so far.
class UnseenHis {
 public:
  UnseenHis(const World& world, const Node& host, const StrayReport& report);

  enum class Excuse : std::uint8_t {
    none,
    far_fetched,  ///< the host would need a shorter period than it shows, and regular losses
    sound,
  };

  [[nodiscard]] bool keeps_record_alive() const;
  [[nodiscard]] Excuse gives_holdtime() const;
  [[nodiscard]] bool precedes_capture() const;

 private:
  struct Hypothesis {
    unsigned robustness;
    Duration interval;
    Duration slack;
  };

  [[nodiscard]] bool was_due(const Hypothesis& timers) const;
  [[nodiscard]] bool after_reset(const Hypothesis& timers) const;
  [[nodiscard]] bool restarts(const Hypothesis& timers) const;
  [[nodiscard]] Duration startup_span(const Hypothesis& timers) const;
  [[nodiscard]] std::optional<Time> next_heard() const;

  const World& world_;
  const Node& host_;
  const StrayReport& report_;
  std::vector<Hypothesis> hypotheses_;
  bool timers_known_ = false;  // then they are the first hypothesis
};

/// How far a Report's holdtime may be from the time left on a host's interest record.
Duration holdtime_slack(const Settings& settings, const Cadence& cadence, Duration stated);

}  // namespace msnip::conformance
