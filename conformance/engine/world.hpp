#pragma once

#include <array>
#include <memory>
#include <typeindex>
#include <vector>

#include "conformance/engine/census.hpp"
#include "conformance/engine/docket.hpp"
#include "conformance/engine/signal.hpp"

namespace msnip::conformance {

/// What a correct receiver does with a message.
enum class Standing : std::uint8_t {
  accepted,
  doubtful,  ///< it may act on it or not, or the capture does not show all of it
  dropped,
};

/// A decoded message.
struct Seen {
  const Packet& packet;
  const Decoded& message;
  Protocol protocol;
  Link& link;
  Node& sender;
  Standing standing;
  Document document = nullptr;  ///< see Place

  [[nodiscard]] Seen citing(Document cited) const {
    return {packet, message, protocol, link, sender, standing, cited};
  }
};

/// What lasts through a whole run.
struct Court {
  Court(Settings run_settings, Listener* run_listener)
      : settings(std::move(run_settings)), listener(run_listener) {}

  const Settings settings;
  Listener* const listener;
  TimerQueue timers;
  Ledger ledger{settings, listener};
  Docket docket{ledger, timers};
};

/// One unbroken stretch of a capture. It hands each message to the parts that asked for its
/// protocol, and knows nothing of what they make of it.
class World {
 public:
  explicit World(Court& court);
  ~World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  const Settings& settings;
  Listener* const listener;
  TimerQueue& timers;
  Ledger& ledger;
  Docket& docket;
  Network network{ledger, timers, settings.revisions, settings.limits.nodes};

  /// Every message of a protocol, even one that is broken or has no stamp.
  Signal<const Seen>& on(Protocol protocol) { return on_.at(static_cast<std::size_t>(protocol)); }
  /// Every stamped packet that is no message.
  Signal<const Packet, Link> data;
  /// The stretch ends. After that the docket settles what still waits, and the census is taken.
  Signal<> ending;
  Signal<Census> census;

  /// The one tracker or rule family of this type. The first call makes it.
  template <class Part>
  Part& part() {
    for (const auto& [type, known] : parts_) {
      if (type == typeid(Part)) return *static_cast<Part*>(known.get());
    }
    const auto made = std::make_shared<Part>(*this);
    parts_.emplace_back(typeid(Part), made);
    return *made;
  }

  /// Takes packets in stamp order.
  void observe(const Packet& packet, Protocol protocol);
  void finish(Result& result);

  /// Says that some device will be heard within this time for as long as it runs.
  void expect_traffic(Duration within) { expected_ = {now(), now() + within}; }
  /// Whether nothing at all was captured before `time` for longer than that, or than any timer: the
  /// clock jumped, or the capture was paused.
  [[nodiscard]] bool breaks_before(Time time) const;

  [[nodiscard]] Time now() const { return timers.now(); }
  [[nodiscard]] bool judges(Protocol protocol) const;
  /// An interval with its tolerance.
  [[nodiscard]] Duration at_most(Duration interval) const {
    return interval + settings.tolerance.of(interval);
  }
  /// The time that a device has to react.
  const Duration reaction = at_most(settings.tolerance.reaction);

  void tell(const Activity& activity) const {
    if (listener != nullptr) listener->activity(activity);
  }

  /// Trackers account for the groups that they remember or forget, against Limits::records.
  void remember(std::ptrdiff_t groups);

 private:
  std::array<Signal<const Seen>, 16> on_;
  std::vector<std::pair<std::type_index, std::shared_ptr<void>>> parts_;
  DecodeOptions decoding_{settings.code_points, settings.revisions};
  Decoded message_;  // the one at hand
  std::ptrdiff_t remembered_ = 0;
  Time last_packet_ = never;
  Span expected_{never, never};
};

/// Keeps World::remember() up to date with the size of some tables.
class Footprint {
 public:
  void update(World& world, std::size_t size) {
    world.remember(static_cast<std::ptrdiff_t>(size) - static_cast<std::ptrdiff_t>(size_));
    size_ = size;
  }

 private:
  std::size_t size_ = 0;
};

/// A tracker or a family of rules. It subscribes to events in its constructor.
class Part {
 public:
  explicit Part(World& capture) : world(capture) {}
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;

 protected:
  ~Part() = default;

  World& world;
  const Settings& settings = world.settings;
  const Tolerance& tolerance = settings.tolerance;
};

}  // namespace msnip::conformance
