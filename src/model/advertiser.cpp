#include "src/model/advertiser.hpp"

#include <algorithm>

#include "src/model/deadlines.hpp"
#include "src/model/offer.hpp"
#include "src/model/router_solicitation.hpp"
#include "src/wire/groups.hpp"

namespace msnip {

void Advertiser::announce(Context& context, std::optional<GroupRange> range) {
  range_ = std::move(range);
  next_ = context.now;
  initial_left_ = mrd::initial_advertisements;
  advance(context);
}

void Advertiser::terminate(Context& context) {
  if (next_ && runs_mrd()) endpoint_.send(context, {Termination{endpoint_.discovery_format()}});
  next_.reset();
  nd_answer_.reset();
}

void Advertiser::receive(Context& context, const Datagram& datagram,
                         const std::optional<Decoded>& message) {
  const auto* solicitation = message ? message->as<Solicitation>() : nullptr;
  if (!next_) return;
  // Neighbor Discovery allows the shorter delay, which suits both protocols.
  const auto soon = [&] {
    return context.now + context.random.between(nd::response_delay / 10, nd::response_delay);
  };
  if (solicitation == nullptr) {
    const bool asked = endpoint_.family() == Family::ipv6 && is_router_solicitation(datagram);
    if (asked && !nd_answer_) nd_answer_ = soon();
  } else if (runs_mrd() && solicitation->format == endpoint_.discovery_format() && !answering_) {
    answering_ = true;
    next_ = std::min(*next_, soon());
  }
}

std::optional<Time> Advertiser::next_deadline() const { return earliest({next_, nd_answer_}); }

void Advertiser::advance(Context& context) {
  if (endpoint_.family() == Family::ipv6 && is_due(next_deadline(), context.now)) {
    send_nd(context);
    nd_answer_.reset();
  }
  if (!is_due(next_, context.now)) return;
  if (runs_mrd()) send_mrd(context);
  answering_ = false;
  if (initial_left_ > 0) --initial_left_;
  next_ = context.now + pause(context.random);
}

Duration Advertiser::pause(Random& random) const {
  const Duration interval = settings_.interval;
  if (initial_left_ > 0) return random.between(mrd::initial_interval / 4, mrd::initial_interval);
  if (!endpoint_.speaks(revisions::rfc4286)) {
    return random.between(mrd::shortest_draft_period(interval), interval);
  }
  return random.between(interval - mrd::jitter(interval), interval + mrd::jitter(interval));
}

void Advertiser::send_mrd(Context& context) const {
  using enum DiscoveryOption::Kind;
  const auto seconds = in_seconds<std::uint16_t>(settings_.query.interval);
  const auto losses = static_cast<std::uint16_t>(settings_.query.robustness);
  Advertisement advertisement{.format = endpoint_.discovery_format(),
                              .interval = in_seconds<std::uint8_t>(settings_.interval)};
  std::vector<DiscoveryOption> options;
  if (advertisement.format == DiscoveryFormat::rfc4286) {
    advertisement.query_interval = seconds;
    advertisement.robustness = losses;
  } else {
    options = {{.kind = query_interval, .number = seconds}, {.kind = robustness, .number = losses}};
  }

  std::vector<CompactRange> compact;
  std::vector<FixedRange> fixed;
  if (range_ && endpoint_.family() == Family::ipv4) {
    if (endpoint_.speaks(revisions::fixed_range_option)) {
      fixed = on_the_wire<FixedRange>(*range_);
    } else {
      compact = on_the_wire<CompactRange>(*range_);
    }
    options.push_back({.kind = operation});
    options.push_back({.kind = ssm_range, .compact_ranges = compact, .fixed_ranges = fixed});
  }
  advertisement.options = options;

  std::optional<Address> destination;
  if (endpoint_.speaks(revisions::advertises_to_all_systems)) {
    destination = groups::all_systems(Family::ipv4);
  }
  endpoint_.send(context, {advertisement}, destination);
}

void Advertiser::send_nd(Context& context) const {
  std::vector<NdOption> options;
  if (range_) {
    options.push_back({.operation = true});
    if (endpoint_.speaks(revisions::empty_nd_option)) options.back().length = 0;
  }
  endpoint_.send(context,
                 {NdAdvertisement{.lifetime = in_seconds<std::uint16_t>(settings_.router_lifetime),
                                  .options = options}});
}

}  // namespace msnip
