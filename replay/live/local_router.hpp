#pragma once

#include <set>

#include "msnip/model/router.hpp"
#include "src/model/membership.hpp"

namespace msnip::live {

/// A Router that also counts this machine's own receivers. The kernel never hears a Query that is
/// sent through libpcap, so its source-specific joins are read from /proc.
class LocalRouter final : public Machine {
 public:
  /// `interfaces` are the system's indexes. Of the `fixed` channels, it takes those of its family.
  LocalRouter(const RouterConfig& config, std::vector<unsigned> interfaces,
              std::set<Channel> fixed);

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  void update_channels(Context& context);

  Router router_;
  Family family_;
  std::vector<unsigned> interfaces_;
  std::set<Channel> fixed_;
  std::set<Channel> added_;
  std::optional<Time> next_update_;
};

}  // namespace msnip::live
