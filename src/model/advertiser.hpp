#pragma once

#include <optional>

#include "msnip/model/group_range.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/protocol_constants.hpp"

namespace msnip {

/// A router's side of router discovery on one interface, and in IPv6 of Neighbor Discovery
/// (magma-06, 4.1; RFC 4286, 3).
class Advertiser {
 public:
  struct Settings {
    Duration interval = mrd::default_interval;
    Duration router_lifetime{};
    QueryTimers query;
  };

  Advertiser(const Endpoint& endpoint, const Settings& settings)
      : endpoint_(endpoint), settings_(settings) {}

  /// Begins, or begins again, with the initial Advertisements. Without a range they offer no MSNIP.
  void announce(Context& context, std::optional<GroupRange> range);
  void terminate(Context& context);
  /// Answers Solicitations. `message` is what the endpoint made of the datagram.
  void receive(Context& context, const Datagram& datagram, const std::optional<Decoded>& message);
  void advance(Context& context);
  [[nodiscard]] std::optional<Time> next_deadline() const;

 private:
  /// IPv6 had no multicast router discovery before the RFC.
  [[nodiscard]] bool runs_mrd() const {
    return endpoint_.family() == Family::ipv4 || endpoint_.speaks(revisions::rfc4286);
  }
  [[nodiscard]] Duration pause(Random& random) const;
  void send_mrd(Context& context) const;
  void send_nd(Context& context) const;

  Endpoint endpoint_;
  Settings settings_;
  std::optional<GroupRange> range_;
  std::optional<Time> next_;
  std::optional<Time> nd_answer_;  // to a Router Solicitation, which leaves the period alone
  unsigned initial_left_ = 0;
  bool answering_ = false;
};

}  // namespace msnip
