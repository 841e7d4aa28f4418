#pragma once

// The terms in which a rule puts a suspicion to the docket.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/citation.hpp"
#include "conformance/engine/network.hpp"

namespace msnip::conformance {

/// Whose fault a breach is, and where it shows.
struct Place {
  std::reference_wrapper<const Node> subject;
  FrameNumber frame = 0;
  Time time;
  std::optional<Address> source;
  std::optional<Address> group;
  Document document = nullptr;  ///< the one to cite, where the link's revisions do not decide
};

struct Words {
  std::string expected;
  std::string observed;
  std::string message;  ///< one or two sentences: what happened, and what follows from it
};

/// Something that the capture does not show, and that would make a device right.
struct Assumption {
  std::string_view text;
  std::string_view remedy;
};

namespace assume {
inline constexpr Assumption lost_by_capture{
    "the capture missed a message that was due",
    "capture on the device's own port, and give --robustness and --his-interval"};
inline constexpr Assumption lost_by_device{"the device missed a message that the capture shows",
                                           "capture on the device's own port"};
inline constexpr Assumption dropped{"a packet that the capture dropped explains it",
                                    "capture again, with a filter or a larger buffer"};
inline constexpr Assumption restart{"a device restarted", "capture while all devices stay up"};
inline constexpr Assumption reconfigured{"the routers were given a new range",
                                         "capture while their configuration stays the same"};
inline constexpr Assumption silence{"the device had stopped, since it is not heard afterwards",
                                    "capture for longer"};
inline constexpr Assumption earlier_state{"state from before the capture explains it",
                                          "capture for longer"};
inline constexpr Assumption prompted{"an unexpected Query drew the message",
                                     "capture while the querier stays the same"};
inline constexpr Assumption unseen_state{
    "the host had not heard the range, or holds a record that the capture does not show",
    "capture on the host's own port, for longer"};
inline constexpr Assumption configured{"the router was set up with a static receiver",
                                       "remove static joins from its configuration"};
inline constexpr Assumption clock_step{"the capture's clock stepped",
                                       "capture with a clock that is not being set"};
}  // namespace assume

/// What can be said for a device.
struct Plea {
  enum class Kind : std::uint8_t { none, cleared, out_of_sight, assumed };

  /// An assumption that takes this many coincidences is worth a warning,
  static constexpr unsigned far_fetched = 2;
  /// and with this many it does not fit the capture.
  static constexpr unsigned untenable = 6;

  Kind kind = Kind::none;
  const Assumption* assumption = nullptr;
  unsigned coincidences = 0;  ///< losses, and other chances that nothing else in the capture shows
  Duration longer{};          ///< how much more capture would settle it, if that is known

  static constexpr Plea cleared() { return {Kind::cleared}; }
  static constexpr Plea out_of_sight() { return {Kind::out_of_sight}; }
  static constexpr Plea assuming(const Assumption& assumption, unsigned coincidences = 0,
                                 Duration longer = {}) {
    return {Kind::assumed, &assumption, coincidences, longer};
  }
};

/// Something that has to hold, or to be waited for, before a suspicion stands.
struct Need {
  enum class Kind : std::uint8_t { watched, one_link, unchanged, alive, present, wait };

  Kind kind;
  const Sight* sight = nullptr;
  const Node* node = nullptr;
  Witness* witness = nullptr;
  Duration patience = 24h;  ///< from the end of the span
};

/// The capture shows all of this kind over the whole span.
inline Need watched(const Sight& sight) { return {.kind = Need::Kind::watched, .sight = &sight}; }
/// The subject's link is really one. If the capture cannot tell, the breach is no error.
inline Need one_link() { return {Need::Kind::one_link}; }
/// The device ran throughout the span, with no sign of a restart or of a new configuration.
inline Need unchanged(const Node& node) { return {.kind = Need::Kind::unchanged, .node = &node}; }
/// It is unchanged, and `witness` shows after the span. A device that is gone owes nothing.
inline Need alive(const Node& node, Witness& witness, Duration patience = 24h) {
  return {Need::Kind::alive, nullptr, &node, &witness, patience};
}
inline Need alive(const Node& node, Duration patience = 24h) {
  return alive(node, node.device->life, patience);
}
/// Like alive(), but it is enough that the witness is not overdue when the capture ends.
inline Need present(const Node& node, Witness& witness, Duration patience) {
  return {Need::Kind::present, nullptr, &node, &witness, patience};
}
/// Only waits: until `witness` shows after the span, for `patience`, or to the capture's end.
inline Need next(Witness& witness, Duration patience) {
  return {.kind = Need::Kind::wait, .witness = &witness, .patience = patience};
}
inline Need wait(Duration patience) { return {.kind = Need::Kind::wait, .patience = patience}; }

/// What a suspicion rests on.
struct Grounds {
  Span span;                          ///< the time that has to be as the capture shows it
  Duration excess = Duration::max();  ///< the least step of the clock that would explain it
  Severity at_most = Severity::error;
  std::vector<Need> needs;     ///< taken in turn
  std::function<Plea()> plea;  ///< what the traffic says once the needs are met
};

}  // namespace msnip::conformance
