#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "msnip/model/machine.hpp"

namespace msnip::sim {

/// What a link does to the datagrams on each path from a sender to a receiver.
struct Conditions {
  Duration delay = std::chrono::milliseconds(1);
  Duration jitter{};  ///< up to this is added to the delay; a path still keeps its order
  double loss = 0;
  double capture_loss = 0;  ///< on the paths to the tap
  /// The most that a path loses in a row, both of all datagrams and of each kind of message.
  unsigned losses_in_a_row = 1;
};

/// Where one of a node's ports is plugged in.
struct Attachment {
  LinkId link = 0;
  std::vector<Address> addresses;
  bool gateway = false;  ///< it also gets the unicast for addresses that nobody on the link has
};

using NodeId = std::size_t;

/// Runs machines on links, in virtual time. Multicast reaches every other port on its link.
class Network {
 public:
  using Action = std::function<void(Context&)>;

  explicit Network(std::uint64_t seed = 0, Time start = {}) : now_(start), random_(seed) {}

  LinkId add_link(const Conditions& conditions = {});
  /// The machine must outlive the network. It has a port for each attachment, and is not started.
  NodeId add_node(Machine& machine, std::vector<Attachment> ports);

  /// Sees each datagram of every link as it is sent, but for those that `capture_loss` takes.
  /// Frames count from 1. It must not call back into the network, other than at().
  std::function<void(const Packet&)> tap;
  /// Hears of the datagrams that the tap missed.
  std::function<void(const Packet&)> tap_missed;

  /// Starts or restarts a node.
  void start(NodeId node);
  void stop(NodeId node);
  /// Stops a node without a word on the wire.
  void crash(NodeId node);
  /// Lets `action` call the node's machine, and sends what comes of that.
  void act(NodeId node, const Action& action);

  /// Things that are due at the same time happen in the order in which they were scheduled.
  void at(Time time, std::function<void()> action);
  /// Does all that is due up to and including `end`.
  void run_until(Time end);
  /// Does the next thing, if it is due by `end`. Returns whether it was.
  bool step(Time end);

  [[nodiscard]] Time now() const { return now_; }
  /// How many datagrams have been sent.
  [[nodiscard]] std::uint64_t sent() const { return sent_; }
  /// How many deliveries, timers and actions are waiting.
  [[nodiscard]] std::size_t pending() const { return queue_.size(); }
  /// The link-layer address of the port that gets a unicast datagram, or 0 if none does.
  [[nodiscard]] std::uint64_t station_of(LinkId link, const Address& address) const;

 private:
  struct Plug {
    NodeId node;
    Port port;

    auto operator<=>(const Plug&) const = default;
  };
  struct Link {
    Conditions conditions;
    std::vector<Plug> plugs;
  };
  struct Node {
    Machine* machine;
    std::vector<Attachment> ports;
    Context context;
    std::optional<Time> alarm;  // the earliest wake-up that is in the queue
  };
  struct Path {
    Time last_arrival = Time::min();
    unsigned lost = 0;
    /// By source, destination, protocol and type. Only kinds whose last message was lost are here.
    std::map<std::tuple<Address, Address, std::uint8_t, std::uint8_t>, unsigned> lost_of_kind;
  };

  void settle(NodeId id);
  void transmit(Plug from, Outgoing datagram);
  void show_tap(Plug from, LinkId link, const Outgoing& datagram);
  void deliver(Plug from, Plug to, const Conditions& conditions,
               const std::shared_ptr<const Outgoing>& datagram);
  bool loses(Path& path, const Outgoing& datagram, double probability, unsigned in_a_row);
  [[nodiscard]] std::optional<Plug> addressee(LinkId link, const Address& address) const;
  static std::uint64_t station(Plug plug);

  Time now_;
  Random random_;
  std::vector<Link> links_;
  std::deque<Node> nodes_;
  std::map<std::pair<Plug, Plug>, Path> paths_;  // a plug's path to itself is that to the tap
  std::multimap<Time, std::function<void()>> queue_;
  FrameNumber frames_ = 0;
  std::uint64_t sent_ = 0;
};

}  // namespace msnip::sim
