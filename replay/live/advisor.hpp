#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "msnip/model/host.hpp"
#include "src/model/range_discovery.hpp"

namespace msnip::live {

/// Listens beside a peer on one link, and says why nothing happens there: each cause once.
class Advisor : public Machine {
 public:
  using Say = std::function<void(const std::string&)>;

  Advisor(const Endpoint& endpoint, Say say) : endpoint_(endpoint), say_(std::move(say)) {}

  void start(Context& /*context*/) override {}
  void stop(Context& /*context*/) override {}
  void receive(Context& context, Port port, const Datagram& datagram) final;
  void advance(Context& /*context*/) override {}
  [[nodiscard]] std::optional<Time> next_deadline() const override { return std::nullopt; }

 protected:
  virtual void hear(Context& context, const Envelope& envelope, const Message& message) = 0;
  /// Says it, unless something was said of this cause before.
  void once(std::string_view cause, const std::string& text);

  Endpoint endpoint_;

 private:
  Say say_;
  std::set<std::string_view> said_;
};

class RouterAdvisor final : public Advisor {
 public:
  using Advisor::Advisor;

 private:
  void hear(Context& context, const Envelope& envelope, const Message& message) override;
};

class HostAdvisor final : public Advisor {
 public:
  /// By then a router has answered the Solicitation, even in IPv6.
  static constexpr Duration patience = std::chrono::seconds(5);

  HostAdvisor(const HostConfig& config, std::vector<Address> groups, Say say);

  void start(Context& context) override { settled_ = context.now + patience; }
  void stop(Context& /*context*/) override { settled_.reset(); }
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  void hear(Context& context, const Envelope& envelope, const Message& message) override;

  HostConfig config_;
  std::vector<Address> groups_;
  RangeDiscovery discovery_;
  std::map<Address, Address> reporters_;  // the latest router to name each of the groups
  std::optional<Time> settled_;           // until then, it waits for routers
};

}  // namespace msnip::live
