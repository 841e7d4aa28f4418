#pragma once

#include <deque>
#include <functional>
#include <map>

#include "msnip/model/machine.hpp"
#include "replay/link/frame_decoder.hpp"
#include "replay/live/station.hpp"

namespace msnip::live {

/// Runs machines on real interfaces, in real time, as sim::Network does in virtual time. Without
/// machines it only listens. Whatever fails on a link throws LinkError.
class Runner final : private CaptureSink {
 public:
  /// Where one of a machine's ports is plugged in. Datagrams from its addresses never reach it.
  struct Plug {
    std::size_t interface = 0;
    std::vector<Address> addresses;
    bool pads = false;  ///< whether what it sends is padded()
  };

  /// Opens the interfaces for machines, which have no use for TCP or unicast UDP.
  explicit Runner(std::span<const std::string> names);
  /// Opens them to listen. `filter` is a BPF expression, or empty. The name "any" stands for
  /// running_interfaces().
  Runner(std::span<const std::string> names, const std::string& filter);

  [[nodiscard]] std::size_t interfaces() const { return stations_.size(); }
  [[nodiscard]] const InterfaceInfo& info(std::size_t interface) const;
  [[nodiscard]] std::uint16_t link_type(std::size_t interface) const;
  /// The time of day at the start, and from then on a clock that is never stepped.
  [[nodiscard]] Time now() const;

  /// Joins links as read_captures() does, but can only tell of those that it finds to be one.
  void join_links(const CaptureOptions& options) { joining_ = &decoder_.join_links(options); }

  /// From now on answers ARP and Neighbor Solicitations for the addresses. It first asks whether
  /// they are in use, and returns those that are.
  std::vector<Address> borrow(const Plug& plug);
  /// The machine must outlive the run. The context serves for calling it directly.
  Context& add(Machine& machine, std::vector<Plug> ports);

  /// Starts the machines, and stops them once `go_on` says no. It is asked at least every 0.1 s.
  void run(const std::function<bool()>& go_on);

  /// These see what is received and what is sent, in order. Frames count from 1.
  std::function<void(std::size_t interface, const CapturedFrame&)> on_frame;
  std::function<void(const Packet&, bool sent)> on_packet;
  /// Hears of the first frame that each interface could not get out.
  std::function<void(const std::string&)> on_trouble;

  [[nodiscard]] const std::vector<std::string>& link_names() { return decoder_.links().names(); }
  /// What was seen so far, as if it had been read from a file.
  [[nodiscard]] CaptureSummary summary();

 private:
  struct Node {
    Machine* machine;
    std::vector<Plug> ports;
    Context context;
  };

  Runner(std::span<const std::string> names, Interface::Use use, const std::string& filter);

  void packet(const Packet& packet) override;
  void deliver(const Packet& packet);
  void take(std::size_t interface, CapturedFrame frame, bool sent);
  void call(void (Machine::*step)(Context&));
  void flush();
  void listen(Time until);
  void listen_for(Duration time);

  Interface::Use use_;
  Duration clock_offset_;
  std::deque<Station> stations_;
  std::deque<Node> nodes_;
  FrameDecoder decoder_{*this};
  Joining* joining_ = nullptr;
  std::vector<Place> places_;
  FrameNumber frames_ = 0;
  std::map<std::size_t, std::uint64_t> unsent_;  // frames, by interface
  Time last_stamp_;

  // Of the frame that is being decoded.
  std::size_t interface_ = 0;
  bool sent_ = false;
};

}  // namespace msnip::live
