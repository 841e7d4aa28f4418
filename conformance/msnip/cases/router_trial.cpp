#include "conformance/msnip/cases/router_trial.hpp"

#include <algorithm>

#include "src/model/router_solicitation.hpp"

namespace msnip::active {
namespace {

Address first_group_of(const Plan& plan) {
  if (!plan.groups.empty()) return plan.groups.front();
  return plan.family() == Family::ipv4 ? Address::v4(0xe84d0001)  // 232.77.0.1
                                       : Address::v6(0xff3eULL << 48U, 0x8077'0001);
}

}  // namespace

std::string_view record_name(RecordType type) {
  return type == RecordType::transmit ? "TRANSMIT" : "HOLD";
}

RouterTrial::RouterTrial(RouterBench& shared, std::size_t number)
    : Trial(shared),
      source(played_source(plan, number)),
      bench_(shared),
      heard_(shared.sources[source]),
      first_group_(address_after(first_group_of(plan), 2 * number)) {}

Script RouterTrial::play(const Case& test) {
  if (test.kind == Case::Kind::stress)
    first_group_ = address_after(first_group_of(plan), shared_groups);
  return test.script(*this);
}

void RouterTrial::clean_up() {
  for (PromptReceiver& receiver : bench_.receivers) receiver.leave(*bench_.context, joined_);
  if (solicited_) solicit(short_holdtime);
}

Address RouterTrial::group(std::size_t number) const { return address_after(first_group_, number); }

std::vector<Address> RouterTrial::groups(std::size_t count) const {
  std::vector<Address> numbered;
  while (numbered.size() < count) numbered.push_back(group(numbered.size()));
  return numbered;
}

Address RouterTrial::unmanaged_group() const {
  return plan.family() == Family::ipv4 ? Address::v4(0xef4d0001)  // 239.77.0.1
                                       : Address::v6(0xff1eULL << 48U, 0x77'0001);
}

His RouterTrial::his(Duration holdtime) const {
  His message{.holdtime = in_seconds<std::uint16_t>(holdtime)};
  if (speaks(revisions::genid_layout)) message.genid = 0x6d73;
  return message;
}

Outgoing RouterTrial::datagram(const His& message, bool pad) const {
  const Outgoing exact = encode({message}, envelope(message, source), plan.settings.code_points);
  return pad ? padded(exact) : exact;
}

Outgoing RouterTrial::datagram(const His& message) const { return datagram(message, bench_.pads); }

void RouterTrial::begin_stimulus() {
  stimulate();
  heard_ = {};
}

void RouterTrial::solicit(Outgoing message) {
  begin_stimulus();
  solicited_ = true;
  send(std::move(message));
}

void RouterTrial::solicit_routers() {
  begin_stimulus();
  const Endpoint from = bench_.endpoint(plan.neighbor(0));
  if (plan.family() == Family::ipv6) {
    send(router_solicitation(from.address));
  } else if (speaks(revisions::discovery)) {
    const Solicitation message{from.discovery_format()};
    send(padded(encode({message}, envelope(message, from.address), from.code_points)));
  }
}

void RouterTrial::join(const Channel& channel, std::size_t receiver) {
  begin_stimulus();
  joined_.push_back(channel);
  bench_.receivers.at(receiver).join(*bench_.context, {&channel, 1}, bench_.confirms_joins);
}

void RouterTrial::join(std::span<const Address> joined) {
  begin_stimulus();
  for (const Address& each : joined) joined_.push_back({source, each});
  bench_.receivers[0].join(*bench_.context, std::span(joined_).last(joined.size()),
                           bench_.confirms_joins);
}

void RouterTrial::leave(const Address& left, std::size_t receiver) {
  begin_stimulus();
  const Channel channel{source, left};
  bench_.receivers.at(receiver).leave(*bench_.context, {&channel, 1});
}

// Routing may add its own delay to that of the Queries.
Time RouterTrial::leave_deadline() const {
  const Time usual = stimulated() + QueryTimers{}.last_member();
  return heard_.leave_final.value_or(usual) + pim::prune_delay + patience();
}

Script RouterTrial::outlast_leave(Condition met) {
  while (now() < leave_deadline() && !(met && met())) {
    if (leave_deadline() > stimulated() + usual_holdtime / 2) {
      give_up("the querier takes too long to confirm a leave");
    }
    co_await until(leave_deadline(), met);
  }
}

Script RouterTrial::outlast_repeats(RecordType type, Address repeated) {
  const Duration quiet = plan.report_interval.value_or(4s) + patience();
  const Time limit = now() + usual_holdtime / 2;
  while (now() < sightings(type, repeated).back().time + quiet) {
    if (now() > limit) give_up(fmt::format("{} is still being repeated", record_name(type)));
    const Time end = sightings(type, repeated).back().time + quiet;
    co_await until(end);
  }
}

Script RouterTrial::given_tracking(Duration holdtime) {
  solicit(holdtime);
  co_await settle();
}

Script RouterTrial::given_receiver() {
  join(group());
  co_await settle();
}

Script RouterTrial::given_transmit() {
  co_await given_tracking();
  join(group());
  co_await provided(expect_transmit(group()));
  co_await outlast_repeats(RecordType::transmit, group());
  begin_account();
}

Script RouterTrial::expect_transmit(Address wanted) {
  const Condition came = [&] { return !sightings(RecordType::transmit, wanted).empty(); };
  co_await until(stimulated() + patience(), came);
  if (!came()) {
    fail(fmt::format("no TRANSMIT of {} for {} within {}", wanted, source,
                     seconds_text(patience())));
  }
  saw("TRANSMIT " + delay_text(sightings(RecordType::transmit, wanted).front().time));
}

Script RouterTrial::expect_transmits(std::size_t count) {
  // Further Reports may be paced, so each that brings news earns more time.
  std::size_t named = 0;
  const Condition more = [&] { return transmitted(count) > named; };
  while (named < count) {
    co_await until(now() + patience(), more);
    if (!more()) fail(fmt::format("TRANSMIT of {} of the {} groups of {}", named, count, source));
    named = transmitted(count);
  }
  saw(fmt::format("TRANSMIT of {} groups in {}", count, counted(heard_.reports.size(), "Report")));
}

Script RouterTrial::expect_hold(Address left) {
  const Condition came = [&] { return !sightings(RecordType::hold, left).empty(); };
  co_await outlast_leave(came);
  if (came()) {
    saw("HOLD " + delay_text(sightings(RecordType::hold, left).front().time));
  } else if (heard_.leave_final) {
    fail(fmt::format("no HOLD of {} for {} {}, though nobody answered the Queries", left, source,
                     delay_text(now())));
  } else {
    give_up("neither a HOLD nor a Query followed the leave; the link may have no querier");
  }
}

Script RouterTrial::expect_silence() {
  const Condition came = [&] { return !heard_.reports.empty(); };
  co_await until(now() + 2 * patience(), came);
  if (came()) fail(fmt::format("a Report for {} {}", source, delay_text(heard_.reports[0].time)));
  saw("no Report in " + seconds_text(now() - stimulated()));
}

void RouterTrial::expect_no(RecordType type, const Address& unwanted) {
  const auto seen = sightings(type, unwanted);
  const auto record = fmt::format("{} of {}", record_name(type), unwanted);
  if (!seen.empty()) fail(fmt::format("{} for {} {}", record, source, delay_text(seen[0].time)));
  saw("no " + record);
}

void RouterTrial::expect_holdtime(Duration least, Duration most) {
  const auto field = sightings(RecordType::transmit, group()).front().holdtime;
  if (!field) return;
  const Duration holdtime = std::chrono::seconds(*field);
  if (holdtime < least - leeway({}) || holdtime > most + leeway({})) {
    fail(fmt::format("holdtime {} where {} were left", seconds_text(holdtime), seconds_text(most)));
  }
  saw("holdtime " + seconds_text(holdtime));
}

std::vector<RouterTrial::Sighting> RouterTrial::sightings(RecordType type,
                                                          const Address& named) const {
  std::vector<Sighting> seen;
  const auto fits = [&](const Record& record) {
    return record.type == type && record.group == named;
  };
  for (const auto& report : heard_.reports) {
    if (std::ranges::any_of(report.records, fits)) seen.push_back({report.time, report.holdtime});
  }
  return seen;
}

std::size_t RouterTrial::transmitted(std::size_t count) const {
  const Address end = group(count);
  std::set<Address> named;
  for (const auto& report : heard_.reports) {
    for (const Record& record : report.records) {
      const bool ours = first_group_ <= record.group && record.group < end;
      if (ours && record.type == RecordType::transmit) named.insert(record.group);
    }
  }
  return named.size();
}

const RouterBench::HeardOffer* RouterTrial::latest(const RouterBench::Offers& offers) const {
  const auto found = offers.find(*bench_.device);
  return found == offers.end() ? nullptr : &found->second;
}

}  // namespace msnip::active
