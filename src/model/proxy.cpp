#include "src/model/proxy.hpp"

#include <stdexcept>

#include "src/model/validation.hpp"

namespace msnip {

Proxy::Proxy(const ProxyConfig& config)
    : upstream_{0, config.upstream, config.revision, config.code_points},
      downstream_{1, config.downstream, config.revision, config.code_points},
      advertiser_(downstream_, {.interval = config.advertisement_interval}) {
  validate(RouterConfig{.revision = config.revision,
                        .interfaces = {{config.upstream}, {config.downstream}},
                        .advertisement_interval = config.advertisement_interval});
  if (upstream_.speaks(revisions::range_map)) {
    throw std::invalid_argument(std::string(name(config.revision)) + " has no proxies");
  }
}

void Proxy::start(Context& context) {
  discovery_.emplace(upstream_, HostConfig{}.max_routers);
  discovery_->solicit(context);
  patience_ = context.now + mrd::response_delay;
}

void Proxy::stop(Context& context) {
  advertiser_.terminate(context);
  discovery_.reset();
}

void Proxy::receive(Context& context, Port port, const Datagram& datagram) {
  if (!discovery_) return;
  const bool from_above = port == upstream_.port;
  const auto message = (from_above ? upstream_ : downstream_).accept(datagram);
  if (!from_above) advertiser_.receive(context, datagram, message);
  if (!message) return;

  const bool relayed = from_above ? message->as<Report>() != nullptr &&
                                        !datagram.destination.is_multicast() &&
                                        datagram.destination != upstream_.address
                                  : message->as<His>() != nullptr;
  if (relayed) {
    context.send(from_above ? downstream_.port : upstream_.port, copy_of(datagram));
  } else if (from_above) {
    discovery_->receive(context, datagram.source, *message);
    advance(context);
  }
}

void Proxy::advance(Context& context) {
  if (!discovery_) return;
  discovery_->advance(context.now);
  // Advertising before it has heard upstream would make the sources flood for a moment.
  if (patience_ && context.now < *patience_ && !discovery_->has_router()) return;
  if (patience_ || advertised_ != discovery_->offered()) {
    patience_.reset();
    advertised_ = discovery_->offered();
    advertiser_.announce(context, advertised_);
  }
  advertiser_.advance(context);
}

std::optional<Time> Proxy::next_deadline() const {
  if (!discovery_) return std::nullopt;
  return earliest(
      {discovery_->next_deadline(), patience_ ? patience_ : advertiser_.next_deadline()});
}

}  // namespace msnip
