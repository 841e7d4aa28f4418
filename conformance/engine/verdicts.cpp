#include "conformance/engine/verdicts.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>

namespace msnip::conformance {
namespace {

RuleVerdict worse(RuleVerdict a, RuleVerdict b) {
  using enum RuleVerdict;
  constexpr std::array order{not_applicable, not_exercised, pass, inconclusive, warn, fail};
  return std::ranges::find(order, a) > std::ranges::find(order, b) ? a : b;
}

/// A pass takes an occasion that was seen through, and none that was excused.
RuleVerdict verdict_of(const Occasions& occasions, Severity worst) {
  if (worst != Severity::note)
    return worst == Severity::error ? RuleVerdict::fail : RuleVerdict::warn;
  const bool seen = occasions.met + occasions.broken > 0;
  return seen && occasions.excused == 0 ? RuleVerdict::pass : RuleVerdict::inconclusive;
}

void add_rule(const Ledger& ledger, const Tally& tally, Revisions spoken,
              const std::vector<bool>& picked, Result& result) {
  const auto& accounts = ledger.accounts();
  std::vector<Occasions> devices = tally.occasions;
  for (std::size_t account = 0; account < tally.occasions.size(); ++account) {
    const std::size_t device = accounts[account].device;
    if (device == account) continue;
    devices.resize(std::max(devices.size(), device + 1));
    const Occasions alias = std::exchange(devices[account], {});
    devices[device].met += alias.met;
    devices[device].broken += alias.broken;
    devices[device].excused += alias.excused;
    devices[device].out_of_sight += alias.out_of_sight;
  }
  std::vector<Severity> worst(devices.size(), Severity::note);
  for (const auto& [account, charge] : tally.charges) {
    const std::size_t device = accounts[account].device;
    if (!picked[device]) continue;
    worst[device] = std::max(worst[device], charge.finding.severity);
    result.findings.emplace_back(charge.finding).device = accounts[device].address;
  }
  for (const auto& [key, granted] : tally.excuses) {
    const std::size_t device = accounts[key.first].device;
    if (granted.excuse.frames.empty() || !picked[device]) continue;
    result.excuses.emplace_back(granted.excuse).device = accounts[device].address;
  }

  const bool ruled_out = !spoken.empty() && !spoken.overlaps(tally.rule->applies_to);
  const bool applies = tally.applicable && !ruled_out;
  auto verdict = applies ? RuleVerdict::not_exercised : RuleVerdict::not_applicable;
  for (std::size_t device = 0; device < devices.size(); ++device) {
    const Occasions& each = devices[device];
    const auto count = each.met + each.broken + each.excused + (applies ? each.out_of_sight : 0);
    if (count == 0 || !picked[device]) continue;
    result.devices.push_back({tally.rule, accounts[device].link, accounts[device].address,
                              verdict_of(each, worst[device]), each});
    verdict = worse(verdict, result.devices.back().verdict);
  }
  result.rules.push_back({tally.rule, verdict});
}

void apply_waiver(const Ledger& ledger, const Waiver& waiver, Result& result) {
  std::set<std::pair<LinkId, Address>> devices;
  for (const Ledger::Account& account : ledger.accounts()) {
    if (account.address != waiver.device) continue;
    devices.emplace(account.link, ledger.accounts()[account.device].address);
  }
  bool used = false;
  for (Finding& finding : result.findings) {
    if (finding.rule->id != waiver.rule || !devices.contains({finding.link, finding.device}))
      continue;
    finding.waiver = waiver.reason;
    used = true;
  }
  if (!used) result.unused_waivers.push_back(waiver);
}

}  // namespace

void add_verdicts(const Ledger& ledger, const Settings& settings, Revisions spoken,
                  const Judged& judged, Result& result) {
  std::vector<bool> picked(ledger.accounts().size());
  for (const Ledger::Account& account : ledger.accounts()) {
    if (!judged || judged(account.address)) picked[account.device] = true;
  }
  for (const Rule* rule : all_rules()) {
    const auto tally = std::ranges::find(ledger.tallies(), rule, &Tally::rule);
    if (tally != ledger.tallies().end() && tally->selected)
      add_rule(ledger, *tally, spoken, picked, result);
  }
  const auto worst_first = [](const Finding& a, const Finding& b) {
    return std::tie(b.severity, a.frames.front(), a.rule->id, a.subject, a.link) <
           std::tie(a.severity, b.frames.front(), b.rule->id, b.subject, b.link);
  };
  std::ranges::sort(result.findings, worst_first);
  std::ranges::stable_sort(result.excuses, worst_first);
  for (const Waiver& waiver : settings.waivers) apply_waiver(ledger, waiver, result);
}

}  // namespace msnip::conformance
