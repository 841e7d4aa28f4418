#pragma once

#include "src/model/subscriber.hpp"

namespace msnip {

/// A downstream PIM router, as far as it sends Hellos and (S,G) joins and prunes (RFC 7761, 4.5.7).
/// It passes over channels that name no source.
class PimJoiner final : public Subscriber {
 public:
  PimJoiner(const Address& address, const Address& upstream);

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& /*context*/, Port /*port*/, const Datagram& /*datagram*/) override {}
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  void change(Time now, const Channel& channel, bool joined) override;
  void send_hello(Context& context, Duration holdtime) const;
  void send_joins(Context& context, const std::set<Channel>& channels) const;

  Address upstream_;
  std::uint32_t generation_ = 0;
  Time next_hello_;
  Time next_refresh_;
  std::optional<Time> triggered_;
  std::set<Channel> channels_;
  std::set<Channel> changes_;
};

}  // namespace msnip
