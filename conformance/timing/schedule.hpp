#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>

#include "conformance/engine/time.hpp"
#include "msnip/conformance/settings.hpp"

namespace msnip::conformance {

/// A period that is this close to its interval has no jitter to speak of.
inline constexpr Duration exact_period = std::chrono::milliseconds(100);

/// One of a node's periodic messages.
struct Beat {
  Time time;
  FrameNumber frame = 0;
  bool prompted = false;  ///< something on the link may have asked for it out of turn
  bool starts = false;    ///< the capture shows that nothing came before it
  std::optional<std::uint16_t> genid;
  bool at_edge = false;  ///< what prompted it may have come before the capture
};

/// The rhythm that beats are held to.
struct Rhythm {
  Duration interval{};
  Duration shortest{};   ///< below the interval where periods are drawn at random
  Duration burst_gap{};  ///< beats this close are a start-up
  unsigned burst_size = 0;
};

/// A beat, with its place in the rhythm.
struct Step {
  enum class Kind : std::uint8_t {
    first,
    periodic,
    prompted,
    burst,    ///< close behind the one before
    restart,  ///< out of turn, but it has a new GenID or is known to start
    astray,   ///< out of turn, but it may open a start-up
    early,
    late,
  };

  Kind kind;
  Beat beat;
  Duration gap{};          ///< since the beat before
  bool steady = false;     ///< the beat before was periodic
  bool strays_on = false;  ///< the beat before was early or late
  bool slipped = false;    ///< it is periodic, and the first period that was not exact

  [[nodiscard]] Span span() const { return {beat.time - gap, beat.time}; }
  [[nodiscard]] bool deviates() const { return kind == Kind::early || kind == Kind::late; }
};

using StepSink = std::function<void(const Step&)>;

/// Follows a node's beats. The period may run from any start-up or prompted beat. A beat that is
/// out of turn is passed on only with the next, which tells whether it was a restart.
class Schedule {
 public:
  void feed(const Beat& beat, const Rhythm& rhythm, const Tolerance& tolerance,
            const StepSink& sink);
  void close(Time now, const Rhythm& rhythm, const StepSink& sink);

 private:
  Step step_for(const Beat& beat, const Rhythm& rhythm, Duration slack);
  Step::Kind place(const Beat& beat, const Rhythm& rhythm, Duration slack);
  bool slips(Duration error);
  void anchor(Time time, Duration reach);

  std::array<Time, 8> anchors_;  // the beats that the running period may have started from
  std::uint8_t anchor_count_ = 0;
  std::uint8_t burst_ = 0;
  bool held_ = false;
  bool adrift_ = false;  // the period may run from a beat that came before the capture
  enum class Habit : std::uint8_t { unknown, exact, loose } habit_ = Habit::unknown;
  Time last_period_ = Time::min();
  Step last_{Step::Kind::first};
};

}  // namespace msnip::conformance
