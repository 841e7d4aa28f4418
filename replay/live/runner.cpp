#include "replay/live/runner.hpp"

#include <poll.h>

#include <algorithm>
#include <random>

#include "replay/limits.hpp"
#include "src/model/data_packet.hpp"
#include "src/model/deadlines.hpp"
#include "src/wire/text.hpp"

namespace msnip::live {
namespace {

using namespace std::chrono_literals;

constexpr Duration longest_sleep = 100ms;
constexpr Duration probe_wait = 500ms;

template <class Clock>
Duration clock_reading() {
  return std::chrono::duration_cast<Duration>(Clock::now().time_since_epoch());
}

std::vector<std::string> with_any_spelled_out(std::span<const std::string> names) {
  if (std::ranges::count(names, every_interface) == 0) return {names.begin(), names.end()};
  if (names.size() > 1) throw LinkError("any stands for every interface; name no other beside it");
  return running_interfaces();
}

}  // namespace

Runner::Runner(std::span<const std::string> names)
    : Runner(names, Interface::Use::send, "not tcp and (multicast or not udp)") {}

Runner::Runner(std::span<const std::string> names, const std::string& filter)
    : Runner(with_any_spelled_out(names), Interface::Use::listen, filter) {}

Runner::Runner(std::span<const std::string> names, Interface::Use use, const std::string& filter)
    : use_(use),
      clock_offset_(clock_reading<std::chrono::system_clock>() -
                    clock_reading<std::chrono::steady_clock>()) {
  for (const std::string& name : names) {
    if (std::ranges::count(names, name) > 1) throw LinkError(name + " is named twice");
    stations_.emplace_back(name, use, filter);
    places_.push_back(decoder_.links().interface(name));
  }
}

const InterfaceInfo& Runner::info(std::size_t interface) const {
  return stations_.at(interface).interface.info();
}

std::uint16_t Runner::link_type(std::size_t interface) const {
  return stations_.at(interface).interface.link_type();
}

Time Runner::now() const {
  return Time(clock_reading<std::chrono::steady_clock>() + clock_offset_);
}

std::vector<Address> Runner::borrow(const Plug& plug) {
  Station& station = stations_.at(plug.interface);
  station.probe(plug.addresses);
  flush();
  if (station.probing()) listen_for(probe_wait);
  return station.claim();
}

Context& Runner::add(Machine& machine, std::vector<Plug> ports) {
  nodes_.push_back({&machine, std::move(ports), {now(), Random(std::random_device()())}});
  return nodes_.back().context;
}

void Runner::run(const std::function<bool()>& go_on) {
  frames_ = 0;
  call(&Machine::start);
  for (Time next_check = now(); go_on();) {
    std::optional<Time> wake = now() + longest_sleep;
    for (const Node& node : nodes_) wake = earliest({wake, node.machine->next_deadline()});
    // What has arrived goes before timers, so that our own delay is not held against a peer.
    listen(*wake);
    call(&Machine::advance);
    if (now() < next_check) continue;
    next_check = now() + longest_sleep;
    for (const Station& station : stations_) require_link(station.interface.info());
  }
  call(&Machine::stop);
  if (use_ == Interface::Use::listen) listen_for(3 * Interface::batch_time);
}

CaptureSummary Runner::summary() {
  if (joining_ != nullptr) joining_->conclude();
  CaptureSummary seen{.packets = frames_, .links = link_names(), .warnings = decoder_.warnings()};
  const auto count = [&](std::uint64_t frames, std::string_view fate) {
    if (frames > 0) seen.warnings.push_back(fmt::format("{} {}", counted(frames, "frame"), fate));
    seen.dropped += frames;
  };
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    const Interface& interface = stations_[i].interface;
    count(interface.overrun(), "came too fast to be read on " + info(i).name);
    count(interface.lost(), fmt::format("came in, but {} dropped them", info(i).name));
    count(unsent_[i], "could not be sent on " + info(i).name);
  }
  seen.dropped += decoder_.dropped();
  seen.unjudged = decoder_.unjudged();
  return seen;
}

void Runner::call(void (Machine::*step)(Context&)) {
  for (Node& node : nodes_) {
    node.context.now = now();
    (node.machine->*step)(node.context);
  }
  flush();
}

void Runner::flush() {
  for (Node& node : nodes_) {
    for (const Output& output : std::exchange(node.context.output, {})) {
      const Plug& plug = node.ports.at(output.port);
      stations_[plug.interface].queue(plug.pads ? padded(output.datagram) : output.datagram);
    }
  }
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    for (const FrameBytes& frame : stations_[i].take_frames()) {
      const Time stamp(clock_reading<std::chrono::system_clock>());
      if (stations_[i].interface.send(frame)) {
        take(i, {.bytes = frame, .time = stamp}, true);
        continue;
      }
      require_link(info(i));
      if (unsent_[i]++ > 0 || !on_trouble) continue;
      on_trouble(
          fmt::format("{} dropped a frame of {} bytes; its queue is full, or the other end has a "
                      "smaller MTU than its {}",
                      info(i).name, frame.size(), info(i).mtu));
    }
  }
}

void Runner::listen(Time until) {
  std::vector<pollfd> descriptors;
  descriptors.reserve(stations_.size());
  for (const Station& each : stations_)
    descriptors.push_back({each.interface.descriptor(), POLLIN});
  const auto wait = std::chrono::nanoseconds(std::clamp(until - now(), Duration{}, longest_sleep));
  const timespec timeout{.tv_nsec = wait.count()};
  ppoll(descriptors.data(), descriptors.size(), &timeout, nullptr);

  for (std::size_t i = 0; i < stations_.size(); ++i) {
    stations_[i].interface.read([&](const CapturedFrame& frame) {
      take(i, frame, false);
      flush();
    });
  }
}

void Runner::listen_for(Duration time) {
  for (const Time end = now() + time; now() < end;) listen(end);
}

void Runner::take(std::size_t interface, CapturedFrame frame, bool sent) {
  frame.number = ++frames_;
  if (use_ == Interface::Use::send) {
    // A frame may have waited while we sent. Its place in a capture is where we met it.
    frame.time = last_stamp_ = std::max(last_stamp_, frame.time);
    if (const auto arp = sent ? std::nullopt : read_arp(frame.bytes))
      stations_[interface].hear(*arp);
  }
  if (on_frame) on_frame(interface, frame);
  interface_ = interface;
  sent_ = sent;
  try {
    decoder_.decode(places_[interface], frame);
  } catch (const CaptureLimit&) {
    // A listener must own up to what it could not read, but no stray frame may end a peer.
    if (use_ == Interface::Use::listen) throw;
  }
}

void Runner::packet(const Packet& packet) {
  if (on_packet) on_packet(packet, sent_);
  // A VLAN or a tunnel on the interface is another link.
  const bool ours = use_ == Interface::Use::send && !sent_ &&
                    packet.link == decoder_.links().link(places_[interface_]);
  if (ours) deliver(packet);
}

void Runner::deliver(const Packet& packet) {
  stations_[interface_].hear(packet);
  for (Node& node : nodes_) {
    for (Port port = 0; port < node.ports.size(); ++port) {
      const Plug& plug = node.ports[port];
      if (plug.interface != interface_ || std::ranges::count(plug.addresses, packet.source) > 0) {
        continue;
      }
      node.context.now = now();
      node.machine->receive(node.context, port, packet);
    }
  }
}

}  // namespace msnip::live
