// What HISs, Reports and data do to the World.

#include <algorithm>

#include "conformance/engine/prefetch.hpp"
#include "conformance/engine/world.hpp"
#include "src/model/host_table.hpp"
#include "src/wire/known.hpp"
#include "src/wire/text.hpp"

namespace msnip::conformance {

void World::on_his(const Seen& seen, const His& his) {
  if (const Node* next = seen.sender.successor; next != nullptr && next->successor != nullptr) {
    prefetch(*next->successor);
    prefetch_items(next->host.records.entries());
    prefetch_items(next->host.reporters);
  }
  Host& host = seen.sender.host;
  const HeardHis heard{InterestRecord(now(), his), seen.packet.frame, seen.standing,
                       seen.message.has(Field::holdtime),
                       seen.message.has(Field::genid) ? his.genid : std::nullopt};
  const Time silent_since = host.history.empty() ? seen.link.since : host.history[0].interest.heard;
  const bool tracked = host.tracked(now());
  events.his({seen, heard, tracked, !tracked && now() - silent_since > heard.interest.holdtime});

  // Whatever breaks the rhythm of the last two may be a start-up.
  const Duration gap = now() - silent_since;
  const bool in_rhythm =
      tracked && gap > startup_gap_ && heard.genid == host.last->genid &&
      (host.history.size() < 2 || host.maybe_started == silent_since ||
       abs(silent_since - host.history[1].interest.heard - gap) <= settings.tolerance.of(gap));
  if (!in_rhythm) host.maybe_started = now();
  host.history.push(heard);
  if (seen.standing == Standing::accepted) {
    if (!tracked) host.tracked_since = now();
    host.last = heard;
  }
  if (listened() && seen.standing != Standing::dropped) {
    tell({Activity::Kind::his, now(), heard.frame, seen.link.id, seen.sender.address});
  }
}

bool World::may_answer_query(const Node& host, Time time) const {
  const Link& link = host.link;
  const QueryTimers& querier = link.election.timers();
  // To a host that has just started, the first Query is unexpected whoever sends it.
  const bool its_first = link.last_query >= host.host.maybe_started &&
                         link.last_query - host.host.maybe_started <= querier.interval + reaction_;
  const Duration delay = time - (its_first ? link.last_query : link.unexpected_query);
  return delay > -reaction_ &&
         delay <= std::max(querier.response, QueryTimers{}.response) + reaction_;
}

void World::on_report(const Seen& seen, const Report& report) {
  report.records.copy_to(records_);
  const ReportSeen event{seen, report, records_, node_at(seen.link, seen.packet.destination)};
  events.report_content(event);
  if (!seen.packet.timed || seen.standing == Standing::dropped) return;

  Router& router = router_of(seen.sender);
  events.report(event);
  router.last_report = now();
  router.multicast = true;

  Host& host = event.host.host;
  if (std::ranges::find(host.reporters, &seen.sender) == host.reporters.end()) {
    host.reporters.push_back(&seen.sender);
    remember(1);
  }
  if (listened() && host.last && now() - host.last->interest.heard <= reaction_) {
    tell({.kind = Activity::Kind::answer,
          .time = now(),
          .frame = seen.packet.frame,
          .link = seen.link.id,
          .source = event.host.address,
          .router = seen.sender.address,
          .request = host.last->frame,
          .delay = now() - host.last->interest.heard});
  }
  take_records(event);
}

void World::take_records(const ReportSeen& seen) {
  Host& host = seen.host.host;
  const Duration usual = holdtime_for(Timers{}.robustness, Timers{}.his_interval);
  const Duration own = host.last ? host.last->interest.holdtime : usual;
  const Time expires = now() + TransmissionRecords::lifetime(seen.report, own);
  if (seen.standing == Standing::doubtful || (!host.last && !seen.report.holdtime)) {
    host.blind_until = std::max({host.blind_until, expires, now() + own});
  }

  const auto before = std::ssize(host.records.entries());
  for (const Record& record : seen.records) {
    if (!is_usable(record)) continue;
    host.records.receive(seen.sender.address, record, expires);
    if (!listened()) continue;
    const bool transmit = record.type == RecordType::transmit;
    tell({transmit ? Activity::Kind::transmit : Activity::Kind::hold, now(), seen.packet.frame,
          seen.link.id, seen.host.address, record.group, seen.sender.address,
          host_table::state_of(manages(seen.link, record.group).value_or(true),
                               host.records.transmits(record.group))});
  }
  remember(std::ssize(host.records.entries()) - before);
  if (host.records.entries().size() > max_records_per_host) {
    ledger.stop(
        fmt::format("{} has more than {} records", seen.host.address, max_records_per_host));
  }
  watch_expiry(seen.host, expires);
}

// A host has one timer, which is left to run while its records are refreshed.
void World::watch_expiry(Node& node, Time when) {
  if (when >= node.host.expiry_check) return;
  node.host.expiry_check = when;
  timers.at(when, [this, &node] { expire_records(node); });
}

void World::expire_records(Node& node) {
  Host& host = node.host;
  if (now() < host.expiry_check) return;
  host.expiry_check = Time::max();
  for (const auto& record : host.records.expire(now())) {
    remember(-1);
    events.expiry({node, record});
  }
  if (const auto next = host.records.next_deadline()) watch_expiry(node, *next);
}

void World::on_data(const Packet& packet, Link& link) {
  if (!packet.destination.is_multicast() || is_control(packet.protocol) || !packet.timed) return;
  const auto found = link.nodes.find(packet.source);
  if (found == link.nodes.end() || found->second->host.history.empty()) return;
  events.data({packet, *found->second});
  tell({Activity::Kind::data, now(), packet.frame, link.id, packet.source, packet.destination});
}

}  // namespace msnip::conformance
