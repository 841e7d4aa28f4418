#pragma once

// A capture that is written out message by message, with no help from the reference machines.

#include <functional>
#include <string>
#include <vector>

#include "msnip/conformance/checker.hpp"
#include "msnip/wire/codec.hpp"
#include "tests/support/values.hpp"

namespace msnip::timeline {

struct Frame {
  Duration time;
  Outgoing datagram;
  LinkId link = 0;
  std::uint64_t station = 0;
  std::size_t cut = 0;  ///< bytes at its end that the capture lacks

  [[nodiscard]] Body body() const;
  template <class T>
  [[nodiscard]] bool is() const {
    return datagram.protocol != ip_protocol::udp && std::holds_alternative<T>(body());
  }
};

class Timeline {
 public:
  Settings settings;
  std::vector<Frame> frames;
  std::uint64_t dropped = 0;
  /// Turns a true time into a stamp.
  std::function<Duration(Duration)> clock = std::identity();

  Frame& at(Duration time, Outgoing datagram, LinkId link = 0);
  /// From `first` until before `end`.
  void every(Duration period, Duration first, Duration end, const Outgoing& datagram,
             LinkId link = 0);

  /// Removes the frames from `first` until before `end`: all, or those that carry a T.
  void erase(Duration first, Duration end);
  template <class T>
  void erase(Duration first = Duration::min(), Duration end = Duration::max()) {
    std::erase_if(frames, [&](const Frame& frame) {
      return frame.time >= first && frame.time < end && frame.is<T>();
    });
  }

  /// Changes every frame that carries a T.
  template <class T>
  void edit(const std::function<void(Frame&)>& change) {
    for (Frame& frame : frames) {
      if (frame.is<T>()) change(frame);
    }
  }

  [[nodiscard]] Result check(Listener* listener = nullptr) const;
};

/// With the IP headers that the drafts ask for.
Outgoing sent(const Address& source, const Body& body, const Address& peer = {});

/// Its errors and warnings, as "rule subject", sorted and joined by "; ".
std::string accusations(const Result& result);

}  // namespace msnip::timeline
