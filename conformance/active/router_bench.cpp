#include "conformance/active/router_bench.hpp"

#include "conformance/active/router_trial.hpp"
#include "src/model/querier_election.hpp"

namespace msnip::active {
namespace {

// A flood adds nothing past these.
constexpr std::size_t max_heard_reports = 1024;
constexpr std::size_t max_heard_routers = 64;

}  // namespace

RouterBench::RouterBench(const Plan& run_plan)
    : Bench(run_plan),
      receivers{PromptReceiver(endpoint(plan.neighbor(0)), plan.mtu),
                PromptReceiver(endpoint(plan.neighbor(1)), plan.mtu)} {}

std::unique_ptr<Trial> RouterBench::new_trial() {
  return std::make_unique<RouterTrial>(*this, sources.size());
}

void RouterBench::receive(const Datagram& datagram) {
  const auto message = endpoint(plan.neighbor(0)).accept(datagram);
  if (!message) return;
  if (const auto* report = message->as<Report>()) {
    hear_report(datagram, *report);
  } else if (const auto* query = message->as<MembershipQuery>()) {
    hear_query(*query);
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
  if (envelope.source != device || reports.size() >= max_heard_reports) return;
  reports.push_back({context->now, report.holdtime});
  for (const Record& record : report.records) reports.back().records.push_back(record);
}

void RouterBench::hear_query(const MembershipQuery& query) {
  for (const PromptReceiver& receiver : receivers) receiver.answer(*context, query);
  QueryTimers timers;
  adopt(timers, query, plan.family());
  for (const Address& address : query.sources) {
    const auto source = sources.find(address);
    if (source != sources.end()) source->second.leave_final = context->now + timers.last_member();
  }
}

}  // namespace msnip::active
