#pragma once

#include "src/model/advertiser.hpp"
#include "src/model/range_discovery.hpp"

namespace msnip {

struct ProxyConfig {
  Revision revision = Revision::magma_06;
  Address upstream;    ///< of port 0
  Address downstream;  ///< of port 1
  CodePoints code_points;
  Duration advertisement_interval = mrd::default_interval;
};

/// What an IGMP or MLD proxy does for MSNIP (magma-06, 11). It relays HISs up and Reports down as
/// they are, and offers downstream what it is offered upstream.
class Proxy final : public Machine {
 public:
  /// Throws std::invalid_argument, naming the setting, if the configuration cannot work.
  explicit Proxy(const ProxyConfig& config);

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  Endpoint upstream_;
  Endpoint downstream_;
  Advertiser advertiser_;
  std::optional<RangeDiscovery> discovery_;  // none while the proxy is down
  std::optional<Time> patience_;             // until when it waits to hear from upstream
  std::optional<GroupRange> advertised_;
};

}  // namespace msnip
