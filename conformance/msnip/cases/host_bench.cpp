#include "conformance/msnip/cases/host_bench.hpp"

#include "conformance/msnip/cases/host_trial.hpp"
#include "src/model/offer.hpp"
#include "src/wire/known.hpp"

namespace msnip::active {

// The shortest legal interval keeps the wait for an expiry short. The router lifetime stays zero,
// or IPv6 hosts would route through us.
HostBench::HostBench(const Plan& run_plan)
    : Bench(run_plan),
      map_timers_{.map_interval = mrd::min_interval},
      maps_(endpoint(plan.neighbor(0)), map_timers_) {
  for (const Address& group : plan.groups) flows[group] = {};
  if (revisions::range_map.overlaps(plan.revision)) return;
  for (const std::size_t router : {0U, 1U}) {
    advertisers_.emplace_back(endpoint(plan.neighbor(router)),
                              Advertiser::Settings{.interval = mrd::min_interval});
  }
}

std::unique_ptr<Trial> HostBench::new_trial() { return std::make_unique<HostTrial>(*this); }

void HostBench::receive(Port /*port*/, const Datagram& datagram) {
  const auto message = endpoint(plan.neighbor(0)).accept(datagram);
  for (Advertiser& advertiser : advertisers_) advertiser.receive(*context, datagram, message);
  if (!message) return hear_data(datagram);

  const auto* heard = message->as<His>();
  if (heard != nullptr && (!device || datagram.source == device)) {
    his = {datagram.source, context->now, std::chrono::seconds(heard->holdtime)};
  }
  const auto other = offer_in(*message, plan.family());
  if (other && (other->msnip || plan.family() == Family::ipv4)) rival = datagram.source;
  if (message->as<Report>() != nullptr && datagram.destination == device) rival = datagram.source;
}

void HostBench::hear_data(const Envelope& envelope) {
  const auto found = flows.find(envelope.destination);
  const bool control = is_control(envelope.protocol);
  if (found == flows.end() || control) return;
  if (!device) device = envelope.source;
  if (envelope.source != device) return;
  if (his && his->sender != device) his.reset();

  Flow& flow = found->second;
  if (flow.packets++ > 0) flow.longest_gap = std::max(flow.longest_gap, context->now - flow.last);
  flow.last = answered = context->now;
}

void HostBench::advance() {
  if (silent_) return;
  for (Advertiser& advertiser : advertisers_) advertiser.advance(*context);
  maps_.advance(*context, true, range_.value_or(GroupRange{}));
}

std::optional<Time> HostBench::next_deadline() const {
  if (silent_) return std::nullopt;
  auto next = maps_.next_deadline();
  for (const Advertiser& each : advertisers_) next = earliest({next, each.next_deadline()});
  return next;
}

// An ND Advertisement and a map cannot be taken back, only replaced.
void HostBench::withdraw() {
  if (plan.family() == Family::ipv6 || advertisers_.empty()) offer(std::nullopt);
  for (Advertiser& advertiser : advertisers_) advertiser.terminate(*context);
  for (Output& output : context->output) output.datagram = padded(output.datagram);
}

void HostBench::offer(const std::optional<GroupRange>& range) {
  silent_ = false;
  range_ = range;
  for (Advertiser& advertiser : advertisers_) advertiser.announce(*context, range);
  maps_.trigger(context->now);
  advance();
}

Time HostBench::fall_silent() {
  offer(range_);
  silent_ = true;
  return context->now + (advertisers_.empty()
                             ? holdtime_for(map_timers_.robustness, map_timers_.map_interval)
                             : mrd::dead_interval(mrd::min_interval));
}

}  // namespace msnip::active
