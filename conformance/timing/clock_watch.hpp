#pragma once

#include <deque>
#include <vector>

#include "conformance/engine/world.hpp"

namespace msnip::conformance {

/// A small step of the capture's clock hides between two packets. It shows in that unrelated timers
/// all seem to slip by the same amount at the same moment, and is then reported to the docket.
class ClockWatch : Part {
 public:
  using Part::Part;

  struct Slip {
    const Node* node = nullptr;  ///< null for a countdown, which is unrelated to any period
    const Rule* rule = nullptr;
    Span span;
    Duration by{};
    Duration precision{};
    FrameNumber frame = 0;
    bool like_loss = false;    ///< a lost message would look the same
    bool out_of_turn = false;  ///< it is beyond its tolerance
  };

  void period_slipped(const Slip& slip);
  /// Hears of a holdtime that ran down by less than the time that passed, or by more.
  void countdown_slipped(Span span, Duration by, FrameNumber frame);

 private:
  [[nodiscard]] bool is_shared(const Slip& slip) const;
  void consider(const Slip& slip, bool confirmed, std::deque<Slip>& recent);

  std::deque<Slip> periods_;
  std::deque<Slip> countdowns_;
  std::vector<Slip> steps_;
};

}  // namespace msnip::conformance
