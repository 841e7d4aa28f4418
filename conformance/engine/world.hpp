#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "conformance/engine/clock_watch.hpp"
#include "conformance/engine/events.hpp"
#include "conformance/engine/ledger.hpp"
#include "conformance/engine/timer_queue.hpp"

namespace msnip::conformance {

/// Runs one unbroken stretch of a capture through the parts of the reference machines, and tells
/// the rules what happens.
class World {
 public:
  static constexpr std::size_t max_routers_per_link = 1024;
  static constexpr std::size_t max_records_per_host = 65536;

  World(const Settings& run_settings, Ledger& run_ledger, Listener* listener)
      : settings(run_settings), ledger(run_ledger), listener_(listener) {}

  const Settings& settings;
  Ledger& ledger;
  Events events;
  TimerQueue timers;
  ClockWatch clock{timers, ledger};
  std::deque<Link> links;
  std::deque<Node> nodes;

  /// Takes packets in stamp order.
  void observe(const Packet& packet, Protocol protocol);
  void finish(Result& result);

  /// Whether nothing at all was captured before `time`, for so long that a router which kept
  /// advertising would have been given up: the clock jumped, or the capture was paused.
  [[nodiscard]] bool breaks_before(Time time) const;

  [[nodiscard]] bool has_several_links() const { return links_by_id_.size() > 1; }

  [[nodiscard]] Time now() const { return timers.now(); }
  /// The time that a node has to react, with its tolerance.
  [[nodiscard]] Duration reaction() const { return reaction_; }
  /// The longest gap between two HISs of a start-up.
  [[nodiscard]] Duration startup_gap() const { return startup_gap_; }

  /// The range that the user gave for this family, or IPv6's fixed one.
  [[nodiscard]] const GroupRange* fixed_range(Family family) const;
  /// Whether the link's routers manage a group; nothing if that is unknown or they disagree.
  [[nodiscard]] std::optional<bool> manages(const Link& link, const Address& group) const;
  [[nodiscard]] bool is_proxy(const Node& node) const;
  /// Whether a Query may have drawn an HIS from a host at `time` (magma-06, 10.3).
  [[nodiscard]] bool may_answer_query(const Node& host, Time time) const;

  /// A router may restart, change its range or fall silent for good, and then owes nothing. This
  /// runs `action` once it has been heard after `deadline` and shown none of that from `since` on.
  void if_alive(Node& router, Time since, Time deadline, std::function<void()> action);

  /// Accounts for groups that are remembered or forgotten, against Limits::records.
  void remember(std::ptrdiff_t groups);

  [[nodiscard]] bool listened() const { return listener_ != nullptr; }
  void tell(const Activity& activity) const {
    if (listened()) listener_->activity(activity);
  }

 private:
  Link& link_of(const Packet& packet);
  Link& find_or_add_link(LinkId id, Family family);
  Node& node_at(Link& link, const Address& address) {
    // A Report is mostly from the last router to the last host.
    if (link.last_host != nullptr && link.last_host->address == address) return *link.last_host;
    if (link.last_router != nullptr && link.last_router->address == address)
      return *link.last_router;
    return find_or_add_node(link, address);
  }
  Node& find_or_add_node(Link& link, const Address& address);
  Node& add_node(Link& link, const Address& address);
  Router& router_of(Node& node);

  void on_data(const Packet& packet, Link& link);
  void on_evidence(const Packet& packet, const Decoded& message, Link& link);
  void on_message(const Seen& seen);
  void on_his(const Seen& seen, const His& his);
  void on_report(const Seen& seen, const Report& report);
  void take_records(const ReportSeen& seen);
  void watch_expiry(Node& node, Time when);
  void expire_records(Node& node);
  void on_discovery(const Seen& seen);
  void on_offer(const Seen& seen, Offer offer);
  void on_query(Node& sender, const MembershipQuery& query);
  void hear(Node& node, const Packet& packet);
  void watch_for_restart(Node& node, const Decoded& message);
  void schedule_review(Node& node);
  void review(Node& node, Time heard);

  Listener* listener_;
  Duration reaction_ =
      settings.tolerance.reaction + settings.tolerance.of(settings.tolerance.reaction);
  Duration startup_gap_ =
      settings.startup_interval + settings.tolerance.of(settings.startup_interval);
  std::unordered_map<std::uint64_t, Link*> links_by_id_;
  Link* last_link_ = nullptr;
  std::unordered_map<Address, Node*> first_with_address_;
  std::size_t named_ = 0;  // the nodes that the map above has seen
  DecodeOptions decoding_{settings.code_points, settings.revisions};
  Decoded message_;              // the one at hand
  std::vector<Record> records_;  // its records, if it is a Report
  std::ptrdiff_t remembered_ = 0;
  std::size_t provisos_ = 0;
  Time last_packet_ = never;
  Time last_offer_ = never;
  Duration longest_silence_{};  // that the last offer's sender would keep
};

}  // namespace msnip::conformance
