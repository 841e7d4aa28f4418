#include "conformance/msnip/tracker.hpp"

#include "src/model/host_table.hpp"
#include "src/model/transmission_records.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/known.hpp"

namespace msnip::conformance {

Sources::Sources(World& capture) : Part(capture) {
  world.on(Protocol::msnip).connect<&Sources::on_message>(this);
  world.data.connect<&Sources::on_data>(this);
}

std::vector<Source*> Sources::meant_by(const Address& address, const Link& link) {
  const auto node = link.nodes.find(address);
  Source* local = node == link.nodes.end() ? nullptr : find(*node->second);
  if (local != nullptr && local->last) return {local};
  for (Source* added : std::exchange(unlisted_, {}))
    by_address_.emplace(added->node.address, added);
  std::vector<Source*> all;
  for (auto each = by_address_.find(address);
       each != by_address_.end() && each->first == address && all.size() < max_namesakes; ++each)
    all.push_back(each->second);
  return all;
}

void Sources::on_message(const Seen& seen) {
  // Some receivers take a message with a wrong header, and some do not.
  Seen weighed = seen;
  const Packet& packet = seen.packet;
  const auto* solicitation = seen.message.as<His>();
  const bool astray =
      solicitation != nullptr &&
      (packet.destination != groups::filter_routers(seen.link.family) || packet.hop_limit != 1);
  if (astray || !packet.router_alert)
    weighed.standing = std::max(seen.standing, Standing::doubtful);

  if (const auto* body = seen.message.as<Report>()) return on_report(weighed, *body);
  if (solicitation != nullptr && packet.timed) on_his(weighed, *solicitation);
}

void Sources::on_his(const Seen& seen, const His& body) {
  const Time now = world.now();
  Source& source = sources_[seen.sender];
  HeardHis heard{
      {now, body},
      seen.packet.frame,
      seen.message.has(Field::genid) ? body.genid : std::nullopt,
      seen.standing,
      seen.message.has(Field::holdtime) && seen.message.checksum_status != ChecksumStatus::bad,
      queriers_.may_have_prompted(seen.link, now, source.may_have_started)};
  // Queries do not draw one HIS after another.
  const HisHistory& history = source.history;
  if (history.size() == HisHistory::capacity &&
      now - history[HisHistory::capacity - 1].heard < QueryTimers{}.response)
    heard.prompted = false;
  heard.may_start = may_start(source, heard);
  const bool tracked = source.tracked(now);
  const bool first = source.history.empty();
  const Time silent_since = first ? seen.link.sight.since : source.history[0].heard;
  const bool starts = !tracked && now - silent_since > heard.holdtime;
  his({seen, source, heard, tracked, starts});

  source.history.push(heard);
  if (starts) source.started = now;
  if (source.last && !tracked) source.tracked_since = now;
  if (heard.may_start) source.may_have_started = now;
  if (heard.may_start && !first && !seen.sender.router) seen.sender.device->restarted = now;
  if (seen.standing != Standing::dropped) {
    world.tell({Activity::Kind::his, now, heard.frame, seen.link.id, seen.sender.address});
  }
  if (seen.standing != Standing::accepted) return;

  if (!source.last) meet(source, heard.holdtime);
  source.last = heard;
  source.records.since = seen.link.sight.since;

  const auto forgotten = std::erase_if(source.statements, [&](const Statement& statement) {
    return !statement.live && now - statement.ends > heard.holdtime;
  });
  if (forgotten > 0) world.remember(-static_cast<std::ptrdiff_t>(forgotten));
  const unsigned robustness = source.cadence.robustness().value_or(Timers{}.robustness);
  source.solicits.period = world.at_most(interval_for(robustness, heard.holdtime));
  world.docket.hear(source.solicits);
}

/// In the GenID layout a record lasts for the source's own holdtime, which was a guess until now.
void Sources::meet(Source& source, Duration holdtime) {
  unlisted_.push_back(&source);
  if (!source.node.link.revisions().within(revisions::genid_layout)) return;
  for (Statement& statement : source.statements) {
    if (statement.type != RecordType::transmit) continue;
    statement.ends = statement.said + holdtime;
    statement.live = true;
    watch_expiry(source, statement.ends);
  }
}

bool Sources::may_start(const Source& source, const HeardHis& heard) const {
  const HisHistory& history = source.history;
  if (history.empty()) {
    // It may end a start-up from before the capture, or come too late to be periodic.
    const Duration watched = heard.heard - source.node.link.sight.since;
    return watched <= startup_gap || watched > world.at_most(interval_for(2, heard.holdtime));
  }
  const Duration gap = heard.heard - history[0].heard;
  if (!source.tracked(heard.heard) || gap <= startup_gap || heard.genid != source.last->genid) {
    return true;
  }
  if (history[0].may_start) return false;
  if (history.size() == 1)
    return !pattern_with_period(gap, heard.holdtime, {.tolerance = tolerance});
  return abs(history[0].heard - history[1].heard - gap) > tolerance.of(gap);
}

void Sources::on_report(const Seen& seen, const Report& body) {
  const Time now = world.now();
  body.records.copy_to(records_);
  Source& source = sources_[world.network.node_at(seen.link, seen.packet.destination)];
  const bool answer = !source.history.empty() && now - source.history[0].heard <= world.reaction;
  const ReportSeen event{seen, body, records_, source, answer};
  any_report(event);
  Node& router = seen.sender;
  if (!router.router) world.network.make_router(router, Device::Role::router);
  if (!seen.packet.timed || seen.standing == Standing::dropped) return;

  if (std::ranges::find(source.reporters, &router) == source.reporters.end()) {
    world.network.make_router(router, Device::Role::multicast_router);
    source.reporters.push_back(&router);
    world.remember(1);
    // It was up to hear an HIS.
    const Time asked = source.last ? source.last->heard : seen.link.sight.since;
    router.device->up_since = std::min(router.device->up_since, asked);
  }
  report(event);
  if (world.listener != nullptr && source.last && now - source.last->heard <= world.reaction) {
    world.tell({.kind = Activity::Kind::answer,
                .time = now,
                .frame = seen.packet.frame,
                .link = seen.link.id,
                .source = source.node.address,
                .router = router.address,
                .request = source.last->frame,
                .delay = now - source.last->heard});
  }
  take_records(event);
  told(source);
  world.docket.hear(reports(router));
}

void Sources::take_records(const ReportSeen& seen) {
  const Time now = world.now();
  Source& source = seen.source;
  const Duration usual = holdtime_for(Timers{}.robustness, Timers{}.his_interval);
  const Duration own = source.last ? source.last->holdtime : usual;
  const Time ends = now + TransmissionRecords::lifetime(seen.report, own);
  if (seen.standing == Standing::doubtful) {
    source.records.gap = std::max({source.records.gap, ends, now + own});
  }

  auto& all = source.statements;
  auto at = all.begin();
  for (const Record& record : seen.records) {
    if (!is_usable(record)) continue;
    const auto is_it = [&] { return at->group == record.group && at->router == &seen.sender; };
    // Records tend to come in order.
    if (at == all.end() || !is_it()) {
      at = std::ranges::lower_bound(all, record.group, {}, &Statement::group);
      while (at != all.end() && at->group == record.group && !is_it()) ++at;
    }
    if (at == all.end() || !is_it()) {
      at = all.insert(at, {record.group, record.type, false, !seen.answer, &seen.sender, now});
      world.remember(1);
    } else if (at->type != record.type || (!at->live && at->type == RecordType::transmit)) {
      *at = {record.group, record.type, false, !seen.answer, &seen.sender, now};
    }
    at->live = record.type == RecordType::transmit;
    at->said = now;
    at->ends = at->live ? ends : now;
    at->frame = seen.packet.frame;
    tell(at->live ? Activity::Kind::transmit : Activity::Kind::hold, source, *at);
    ++at;
  }
  if (all.size() > max_records_per_host) {
    world.ledger.stop(
        fmt::format("{} has more than {} records", source.node.address, max_records_per_host));
  }
  watch_expiry(source, ends);
}

// A source has one timer, which is left to run while its records are refreshed.
void Sources::watch_expiry(Source& source, Time when) {
  if (when >= source.expiry_check) return;
  source.expiry_check = when;
  world.timers.at(when, [this, &source] { expire(source); });
}

void Sources::expire(Source& source) {
  if (world.now() < source.expiry_check) return;
  source.expiry_check = Time::max();
  Time next = Time::max();
  for (Statement& statement : source.statements) {
    if (!statement.live) continue;
    if (statement.ends > world.now()) {
      next = std::min(next, statement.ends);
      continue;
    }
    statement.live = false;
    tell(Activity::Kind::expiry, source, statement);
    expiry(source, statement);
  }
  watch_expiry(source, next);
}

void Sources::tell(Activity::Kind kind, const Source& source, const Statement& statement) {
  if (world.listener == nullptr) return;
  const Node& node = source.node;
  const bool managed = discovery_.manages(node.link, statement.group).value_or(true);
  world.tell({kind, world.now(), statement.frame, node.link.id, node.address, statement.group,
              statement.router->address,
              host_table::state_of(managed, source.transmits(statement.group))});
}

void Sources::on_data(const Packet& packet, Link& link) {
  if (!packet.destination.is_multicast() || is_control(packet.protocol)) return;
  const auto known = link.nodes.find(packet.source);
  Source* source = known == link.nodes.end() ? nullptr : find(*known->second);
  if (source == nullptr || source->history.empty()) return;
  data(packet, *source);
  world.tell({Activity::Kind::data, world.now(), packet.frame, link.id, packet.source,
              packet.destination});
}

}  // namespace msnip::conformance
