#include "replay/sim/membership_roles.hpp"

#include <stdexcept>

#include "replay/sim/actor.hpp"
#include "src/model/data_packet.hpp"
#include "src/model/validation.hpp"

namespace msnip::sim {
namespace {

/// A querier with streams to forward.
class Forwarder final : public Machine {
 public:
  explicit Forwarder(const QuerierRole& role) : querier_(role.config), streams_(role.streams) {
    for (const Address& group : streams_.groups) {
      if (streams_.source.is_unspecified()) throw std::invalid_argument("data needs a source");
      validate_channel(streams_.source, group, role.config.address.family());
    }
  }

  void start(Context& context) override {
    querier_.start(context);
    if (!streams_.groups.empty()) next_data_ = context.now;
  }
  void stop(Context& context) override {
    querier_.stop(context);
    next_data_.reset();
  }
  void receive(Context& context, Port port, const Datagram& datagram) override {
    querier_.receive(context, port, datagram);
  }
  void advance(Context& context) override {
    querier_.advance(context);
    if (!is_due(next_data_, context.now)) return;
    next_data_ = context.now + streams_.interval;
    ++sequence_;
    for (const Address& group : streams_.groups) {
      if (!querier_.forwards({streams_.source, group})) continue;
      context.send(0, data_packet(streams_.source, group, sequence_));
    }
  }
  [[nodiscard]] std::optional<Time> next_deadline() const override {
    return earliest({querier_.next_deadline(), next_data_});
  }

 private:
  QuerierMachine querier_;
  Streams streams_;
  std::optional<Time> next_data_;
  std::uint32_t sequence_ = 0;
};

}  // namespace

Actor cast(const MemberRole& role) {
  auto machine = std::make_unique<Member>(role.config);
  Context before_start;
  for (const Address& group : role.groups) machine->join(before_start, {}, group);

  auto perform = [&member = *machine](Context& context, const Event& event) {
    using enum Event::Kind;
    if (event.kind != join && event.kind != leave && event.kind != block && event.kind != unblock) {
      refuse_event("a receiver can only join, leave, block and unblock");
    }
    for (const Address& group : event.groups) {
      if (event.kind == join) {
        member.join(context, event.source, group);
      } else if (event.kind == leave) {
        member.leave(context, event.source, group);
      } else {
        member.block(context, event.source, group, event.kind == block);
      }
    }
  };
  return {std::move(machine),
          {{role.config.address}},
          perform,
          {.device = Device::member, .address = role.config.address}};
}

Actor cast(const QuerierRole& role) {
  return {std::make_unique<Forwarder>(role),
          {{role.config.address}},
          [](Context&, const Event&) { refuse_event("a querier has no actions"); },
          {.device = Device::querier, .address = role.config.address}};
}

}  // namespace msnip::sim
