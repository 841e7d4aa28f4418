#include "conformance/msnip/bridged_hosts.hpp"

#include "conformance/engine/sequencer.hpp"

namespace msnip::conformance {

BridgedHosts::BridgedHosts(World& capture) : SourceRules(capture) {
  sources.his.connect<&BridgedHosts::on_his>(this);
  sources.report.connect<&BridgedHosts::on_report>(this);
}

const Source* BridgedHosts::answered_elsewhere(const Source& source) {
  const Node& original = original_of(source.node);
  const Source* answered = states_[original].answered;
  if (answered == nullptr) {
    answered = sources.find(original);
    // The capture of the host's own port can begin between an HIS and its answer.
    for_namesakes(source.node, [&](const Node& node) {
      const Source* other = sources.find(node);
      if (other != nullptr && !other->last && !other->reporters.empty() &&
          node.link.sight.since > source.solicits.last) {
        answered = other;
      }
    });
  }
  return answered != &source ? answered : nullptr;
}

void BridgedHosts::on_his(const HisSeen& seen) {
  for_namesakes(seen.sender, [&](const Node& node) {
    const Source* other = sources.find(node);
    if (other != nullptr && other->last && seen.his.heard - other->last->heard <= copy_delay &&
        other->last->holdtime == seen.his.holdtime && other->last->genid == seen.his.genid &&
        node.station == seen.packet.station) {
      states_[seen.sender].original = &original_of(node);
    }
  });
}

void BridgedHosts::on_report(const ReportSeen& seen) {
  const Node& host = seen.source.node;
  if (host.namesake != nullptr) states_[original_of(host)].answered = &seen.source;
}

const Node& BridgedHosts::original_of(const Node& host) {
  const Node* original = states_[host].original;
  return original != nullptr ? *original : host;
}

}  // namespace msnip::conformance
