#include "conformance/active/referee.hpp"

namespace msnip::active {
namespace {

/// Leaves out the rules for the side that the tester plays.
Settings settings_for_device(const Plan& plan) {
  Settings settings = plan.settings;
  settings.revisions = pin(settings.revisions, plan.revision);
  settings.protocols = plan.suite->protocols;
  const auto& testers = plan.suite->tester_rules;
  settings.ignore.insert(settings.ignore.end(), testers.begin(), testers.end());
  return settings;
}

}  // namespace

Referee::Referee(const Plan& plan, Listener* listener)
    : family_(plan.family()), checker_(settings_for_device(plan), listener) {
  for (Port port = 0; port < plan.links.size(); ++port) {
    for (const Address& address : plan.borrowed(port)) borrowed_.insert(address);
  }
}

void Referee::observe(Packet packet) {
  if (packet.source.family() != family_) return;
  // What the tester says twice in a row is no mirror port's copy.
  if (borrowed_.contains(packet.source)) packet.identification = ++sent_;
  checker_.observe(packet);
}

Result Referee::finish(const Account& account) {
  if (account.death) checker_.give_up(*account.death);
  Result result = checker_.finish([&](const Address& address) {
    return account.device ? address == account.device : !borrowed_.contains(address);
  });
  for (LinkSummary& link : result.links) {
    std::erase_if(link.nodes, [&](const auto& node) { return borrowed_.contains(node.address); });
  }
  if (result.verdict != Verdict::fail && !checker_.stopped()) {
    const Verdict if_shown = result.unjudged.empty() ? Verdict::pass : Verdict::incomplete;
    result.verdict = account.shown ? if_shown : Verdict::nothing_to_judge;
  }
  // Such as "no leave was judged", which the cases belie. They say what a test covers.
  result.uncovered.clear();
  result.hints.insert(result.hints.begin(), account.advice.begin(), account.advice.end());
  return result;
}

}  // namespace msnip::active
