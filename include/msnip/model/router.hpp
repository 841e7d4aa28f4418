#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "msnip/model/group_range.hpp"
#include "msnip/model/machine.hpp"
#include "msnip/model/timers.hpp"
#include "msnip/wire/code_points.hpp"
#include "msnip/wire/evidence.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip {

struct RouterInterface {
  Address address;  ///< link-local in IPv6
  std::size_t mtu = 1500;
};

struct RouterConfig {
  Revision revision = Revision::magma_06;
  std::vector<RouterInterface> interfaces;  ///< one for each port, all of one IP family
  std::optional<GroupRange> range;          ///< unset, 232/8 or ff3x::/32
  Timers timers;                            ///< its robustness is also that of IGMP and MLD
  CodePoints code_points;

  // Unset, these have the defaults of RFC 4286 and RFC 3376.
  std::optional<Duration> advertisement_interval;
  std::optional<Duration> query_interval;
  std::optional<Duration> query_response;
  /// For ND Advertisements. Any other value than zero makes hosts route through this machine.
  Duration router_lifetime{};

  /// The server of idmr-01, 6. It ignores PIM, and where Range Maps exist it does not advertise.
  bool routerless = false;

  // For each interface. Past these, what is held is still refreshed and what is new is ignored.
  std::size_t max_sources = 4096;    ///< interest records
  std::size_t max_channels = 65536;  ///< each of: memberships, PIM joins, channels in TRANSMIT

  /// Of its Queries. In an older one it learns of no single source, and so of no receiver in the
  /// SSM range.
  MembershipVersion membership_version = MembershipVersion::igmpv3;
};

/// The first-hop router's side of MSNIP, for one IP family. On every interface it tracks sources,
/// advertises, stands for querier, and learns of receivers from IGMP, MLD and PIM joins. It
/// forwards no data.
class Router final : public Machine {
 public:
  /// Throws std::invalid_argument, naming the setting, if the configuration cannot work.
  explicit Router(RouterConfig config);
  ~Router() override;

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

  /// Says that a channel has receivers, whatever the links show. An unspecified source stands for
  /// every source. The next advance() sends the Reports, so that changes made together share them.
  /// Throws std::invalid_argument if the two do not make a channel of the router's IP family.
  void add_channel(Context& context, const Address& source, const Address& group);
  void remove_channel(Context& context, const Address& source, const Address& group);
  /// Throws std::invalid_argument if the range cannot be advertised.
  void set_range(Context& context, GroupRange range);

  [[nodiscard]] bool is_querier(Port port) const;
  [[nodiscard]] bool is_tracking(Port port, const Address& source) const;
  /// How many interest records, memberships and joins it holds.
  [[nodiscard]] std::size_t records() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace msnip
