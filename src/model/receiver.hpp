#pragma once

#include <map>
#include <variant>
#include <vector>

#include "src/model/deadlines.hpp"
#include "src/model/subscriber.hpp"

namespace msnip {

/// The host's side of IGMPv3 or MLDv2 (RFC 3376, 5). It never excludes single sources.
class Receiver final : public Subscriber {
 public:
  explicit Receiver(const Address& address, unsigned robustness = QueryTimers{}.robustness)
      : Subscriber(address), robustness_(robustness) {}

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  /// The sources of each record, by its group and type.
  using Records = std::map<std::pair<Address, FilterType>, std::vector<Address>>;

  void changed(Time now, const Channel& channel) override;
  void add_change(Records& records, const Channel& channel) const;
  void add_state(Records& records, const Channel& channel) const;
  [[nodiscard]] std::vector<Address> sources_of(const Address& group) const;
  void send(Context& context, const Records& records) const;

  unsigned robustness_;
  TimedMap<Channel, unsigned> changes_;  // how many more times each is reported
  TimedMap<Channel, std::monostate> answers_;
};

}  // namespace msnip
