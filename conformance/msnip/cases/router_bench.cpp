#include "conformance/msnip/cases/router_bench.hpp"

#include "conformance/msnip/cases/router_trial.hpp"
#include "src/model/querier_election.hpp"

namespace msnip::active {
namespace {

// A flood adds nothing past these.
constexpr std::size_t max_heard_reports = 1024;
constexpr std::size_t max_heard_routers = 64;

PromptReceiver played_receiver(const Bench& bench, std::size_t which) {
  const Port port = bench.plan.links.size() - 1;
  return {bench.endpoint(bench.plan.neighbor(which, port), port), bench.plan.links[port].mtu};
}

}  // namespace

RouterBench::RouterBench(const Plan& run_plan)
    : Bench(run_plan), receivers{played_receiver(*this, 0), played_receiver(*this, 1)} {}

std::unique_ptr<Trial> RouterBench::new_trial() {
  return std::make_unique<RouterTrial>(*this, sources.size());
}

void RouterBench::receive(Port port, const Datagram& datagram) {
  const auto message = endpoint(plan.neighbor(0, port)).accept(datagram);
  const auto* query = message ? message->as<MembershipQuery>() : nullptr;
  if (query != nullptr && port == receivers[0].endpoint.port) hear_query(datagram.source, *query);
  if (port != 0) return;
  if (!message) {
    hear_unknown(datagram);
  } else if (const auto* report = message->as<Report>()) {
    hear_report(datagram, *report);
  } else if (auto offer = offer_in(*message, plan.family())) {
    auto& heard = message->as<RangeMap>() != nullptr ? maps : advertisements;
    if (heard.size() >= max_heard_routers && datagram.source != device) return;
    heard[datagram.source] = {context->now, std::move(*offer)};
  }
}

void RouterBench::hear_report(const Envelope& envelope, const Report& report) {
  const auto source = sources.find(envelope.destination);
  if (source == sources.end()) return;
  if (!device) device = envelope.source;
  auto& reports = source->second.reports;
  if (envelope.source != device) return;
  reported = true;
  answered = context->now;
  if (reports.size() >= max_heard_reports) return;
  reports.push_back({context->now, report.holdtime});
  for (const Record& record : report.records) reports.back().records.push_back(record);
}

void RouterBench::hear_query(const Address& sender, const MembershipQuery& query) {
  queried = true;
  if (!query.filters) older_querier = sender;
  // During the probe, an answer would hide that a join alone does nothing.
  for (const PromptReceiver& receiver : receivers) {
    if (shown) receiver.answer(*context, query);
  }
  QueryTimers timers;
  adopt(timers, query, plan.family());
  for (const Address& address : query.sources) {
    const auto source = sources.find(address);
    if (source == sources.end()) continue;
    queried_source = true;
    source->second.leave_final = context->now + timers.last_member();
  }
}

void RouterBench::hear_unknown(const Datagram& datagram) {
  if (!sources.contains(datagram.destination) || datagram.payload.empty()) return;
  const bool ipv4 = plan.family() == Family::ipv4;
  CodePoints guess = plan.settings.code_points;
  const auto type = datagram.payload.front();
  (ipv4 ? guess.igmp_his : guess.icmpv6_his) = 0;
  const auto expected = std::exchange(ipv4 ? guess.igmp_report : guess.icmpv6_report, type);
  const auto message = decode(datagram, {guess});
  const auto* report = message && message->intact() ? message->as<Report>() : nullptr;
  if (report == nullptr || !message->trailing.empty()) return;
  misread = fmt::format("the Reports of {} ", datagram.source);
  if (type != expected) {
    *misread +=
        fmt::format("have another code point; give --{}-report {}", ipv4 ? "igmp" : "icmpv6", type);
  } else if (report->holdtime.has_value() != revisions::holdtime_layout.overlaps(plan.revision)) {
    *misread +=
        fmt::format("are of another revision; give --draft one of {}",
                    report->holdtime ? revisions::holdtime_layout : revisions::genid_layout);
  } else {
    *misread += "lack Router Alert, so hosts drop them; an earlier --draft allows that";
  }
}

}  // namespace msnip::active
