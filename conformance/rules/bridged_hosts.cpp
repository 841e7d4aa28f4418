#include "conformance/rules/bridged_hosts.hpp"

#include "conformance/engine/sequencer.hpp"

namespace msnip::conformance {

BridgedHosts::BridgedHosts(World& world) {
  world.events.his.connect<&BridgedHosts::on_his>(this);
  world.events.report.connect<&BridgedHosts::on_report>(this);
}

const Node* BridgedHosts::answered_elsewhere(const Node& host) {
  const Node& original = original_of(host);
  const Node* answered = states_[original].answered;
  if (answered == nullptr) {
    answered = &original;
    // The capture of the host's own port can begin between an HIS and its answer.
    for_namesakes(host, [&](const Node& other) {
      if (!other.host.last && !other.host.reporters.empty() && host.host.last &&
          other.link.since > host.host.last->interest.heard) {
        answered = &other;
      }
    });
  }
  return answered != &host ? answered : nullptr;
}

void BridgedHosts::on_his(const HisSeen& seen) {
  for_namesakes(seen.sender, [&](const Node& other) {
    const auto& last = other.host.last;
    if (last && seen.his.interest.heard - last->interest.heard <= copy_delay &&
        last->interest.holdtime == seen.his.interest.holdtime && last->genid == seen.his.genid &&
        other.station == seen.packet.station) {
      const Node& original = original_of(other);
      states_[seen.sender].original = &original;
    }
  });
}

void BridgedHosts::on_report(const ReportSeen& seen) {
  if (seen.host.namesake != nullptr) states_[original_of(seen.host)].answered = &seen.host;
}

const Node& BridgedHosts::original_of(const Node& host) {
  const Node* original = states_[host].original;
  return original != nullptr ? *original : host;
}

}  // namespace msnip::conformance
