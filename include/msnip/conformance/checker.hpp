#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "msnip/conformance/result.hpp"
#include "msnip/conformance/settings.hpp"
#include "msnip/model/source_state.hpp"

namespace msnip {

/// Something that happened to a source, or to one of its groups.
struct Activity {
  enum class Kind : std::uint8_t {
    his,              ///< no group
    answer,           ///< no group: the Report in `frame` answers the HIS in `request`
    transmit,         ///< a TRANSMIT record
    hold,             ///< a HOLD record
    expiry,           ///< a record ran out; `frame` last refreshed it
    receiver_joined,  ///< the first on any link; `link` is the receiver's
    receiver_left,    ///< the last
    data,
  };

  Kind kind;
  Time time;
  FrameNumber frame = 0;
  LinkId link = 0;
  Address source;
  Address group;
  Address router;                            ///< for answer, transmit, hold and expiry
  SourceState state = SourceState::no_info;  ///< after a transmit, hold or expiry
  FrameNumber request = 0;
  Duration delay{};  ///< of an answer
};

/// Hears what a Checker sees. Activities come in stamp order; a breach comes once it is certain,
/// which can be long after its frame.
class Listener {
 public:
  virtual ~Listener() = default;
  /// Drops that the capture reports later can still lower its severity in the Result. Excuses that
  /// prove too many come again at the end, as one breach with their count and their first frame.
  virtual void breach(const Finding& /*finding*/) {}
  virtual void activity(const Activity& /*activity*/) {}
  virtual void excused(const Excuse& /*excuse*/) {}
};

/// Holds traffic against the reference machines.
class Checker {
 public:
  explicit Checker(Settings settings = {}, Listener* listener = nullptr);
  ~Checker();
  Checker(const Checker&) = delete;
  Checker& operator=(const Checker&) = delete;

  /// Takes every IP datagram of a capture, reassembled, in file order. It is judged within twice
  /// Settings::reorder_window of capture time.
  void observe(const Packet& packet);
  /// Says that the capture has run until `now`, so that deadlines pass without a packet.
  void advance(Time now);
  /// Says that the capture lost packets, or cut them too short to tell what they were.
  void dropped(std::uint64_t packets);
  /// Says that what follows is another capture, which shares no state with this one.
  void next_capture();
  /// Says that part of the input goes unjudged, and why. The verdict will not be a pass.
  void give_up(std::string reason);
  /// Gives up because packets may not be what was sent. Every finding becomes a note.
  void distrust();

  /// Whether a limit was reached or give_up() was called. Packets are then ignored.
  [[nodiscard]] bool stopped() const;

  /// Ends the run. Call it once. With `judged`, only the devices that have such an address get
  /// findings and verdicts; what the others sent still counts as evidence.
  Result finish(const std::function<bool(const Address&)>& judged = {});

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace msnip
