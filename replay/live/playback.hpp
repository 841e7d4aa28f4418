#pragma once

#include <deque>

#include "msnip/model/machine.hpp"
#include "msnip/replay/capture.hpp"
#include "msnip/wire/code_points.hpp"

namespace msnip::live {

/// Takes the signalling of a capture, and then sends it again on port 0. Payloads keep every byte,
/// but for ND Advertisements, which are left with nothing that would configure a host.
class Playback final : public Machine, public CaptureSink {
 public:
  static constexpr std::size_t max_bytes = std::size_t{256} << 20U;

  struct Settings {
    CodePoints code_points;
    std::vector<Address> senders;  ///< none for every node
    double speed = 1;              ///< infinity for no pauses
  };

  explicit Playback(Settings settings) : settings_(std::move(settings)) {}

  /// Throws CaptureError past max_bytes.
  void packet(const Packet& packet) override;
  void next_capture() override { latest_.reset(); }

  void start(Context& context) override;
  void stop(Context& /*context*/) override { started_.reset(); }
  void receive(Context& /*context*/, Port /*port*/, const Datagram& /*datagram*/) override {}
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

  [[nodiscard]] std::size_t size() const { return messages_.size(); }
  [[nodiscard]] std::size_t sent() const { return sent_; }
  /// How many messages were left out because the capture does not hold all of them.
  [[nodiscard]] std::size_t cut() const { return cut_; }

 private:
  struct Entry {
    Duration offset;
    Outgoing datagram;
  };

  Settings settings_;
  std::deque<Entry> messages_;
  std::size_t bytes_ = 0;
  std::size_t cut_ = 0;
  std::optional<Time> latest_;
  Duration offset_{};

  std::optional<Time> started_;
  std::size_t sent_ = 0;
};

}  // namespace msnip::live
