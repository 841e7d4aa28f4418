#pragma once

#include <functional>
#include <set>
#include <vector>

#include "msnip/model/host.hpp"
#include "src/model/membership.hpp"

namespace msnip::sim {

/// What a source's applications send.
struct Traffic {
  Duration interval{};  ///< between the packets of each channel; zero for no data
  /// Groups that the primary address sends to without registering, as far as the stack lets it.
  std::vector<Address> legacy_groups;
};

/// A Host with applications, which send UDP while they are told that they may.
class Source final : public Machine {
 public:
  Source(const HostConfig& config, Traffic traffic);

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

  /// An unspecified source is the primary address.
  void register_source(Context& context, const Address& source, const Address& group);
  void deregister_source(const Address& source, const Address& group);

  /// Hears what the applications are told.
  std::function<void(const Notification&)> on_notification;

 private:
  void obey(Time now);

  Host host_;
  Address primary_;
  Traffic traffic_;
  std::set<Channel> sending_;
  std::optional<Time> next_data_;
  bool up_ = false;
  std::uint32_t sequence_ = 0;
};

}  // namespace msnip::sim
