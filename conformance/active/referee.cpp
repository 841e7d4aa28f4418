#include "conformance/active/referee.hpp"

#include <algorithm>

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

RuleVerdict verdict_from(const Finding& finding) {
  if (finding.severity == Severity::error) return RuleVerdict::fail;
  return finding.severity == Severity::warning ? RuleVerdict::warn : RuleVerdict::pass;
}

}  // namespace

Referee::Referee(const Plan& plan, Listener* listener)
    : family_(plan.family()),
      strict_(plan.settings.strict),
      whole_(settings_for_device(plan), listener),
      without_tester_(settings_for_device(plan)) {
  for (Port port = 0; port < plan.links.size(); ++port) {
    for (const Address& address : plan.borrowed(port)) borrowed_.insert(address);
  }
}

void Referee::observe(const Packet& packet) {
  if (packet.source.family() != family_) return;
  whole_.observe(packet);
  if (!borrowed_.contains(packet.source)) without_tester_.observe(packet);
}

Result Referee::finish(const Account& account) {
  if (account.death) whole_.give_up(*account.death);
  Result result = whole_.finish();
  const Result alone = without_tester_.finish();

  for (LinkSummary& link : result.links) {
    std::erase_if(link.nodes, [&](const auto& node) { return borrowed_.contains(node.address); });
  }
  std::set<const Rule*> broken_by_tester;
  std::erase_if(result.findings, [&](const Finding& finding) {
    if (borrowed_.contains(finding.subject)) broken_by_tester.insert(finding.rule);
    return borrowed_.contains(finding.subject);
  });
  for (auto& [rule, verdict] : result.rules) {
    if (!broken_by_tester.contains(rule) && !rule->id.starts_with("msg.")) continue;
    const auto worst = std::ranges::find(result.findings, rule, &Finding::rule);
    verdict = worst != result.findings.end()
                  ? verdict_from(*worst)
                  : std::ranges::find(alone.rules, rule, &RuleResult::rule)->verdict;
  }

  const Severity failing = strict_ ? Severity::warning : Severity::error;
  if (result.findings.empty() || result.findings.front().severity < failing) {
    result.verdict = account.shown ? Verdict::pass : Verdict::nothing_to_judge;
    if (whole_.stopped()) result.verdict = Verdict::incomplete;
  }
  result.hints.insert(result.hints.begin(), account.advice.begin(), account.advice.end());
  return result;
}

}  // namespace msnip::active
