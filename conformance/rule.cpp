#include <fnmatch.h>

#include <algorithm>

#include "conformance/protocols.hpp"

namespace msnip {
namespace {

std::vector<const Rule*> collect_rules() {
  conformance::Court court({}, nullptr);
  conformance::World world(court);
  for (const auto& protocol : conformance::protocol_list()) {
    for (const auto add : protocol.families) add(world);
  }
  std::vector<const Rule*> rules;
  for (const auto& tally : court.ledger.tallies()) rules.push_back(tally.rule);

  // Rules that share a prefix stand together, wherever they are defined.
  const auto first_of_its_kind = [all = rules](const Rule* rule) {
    const auto prefix = rule->id.substr(0, rule->id.find('.') + 1);
    return std::ranges::find_if(all,
                                [&](const Rule* other) { return other->id.starts_with(prefix); }) -
           all.begin();
  };
  std::ranges::stable_sort(rules, {}, std::ref(first_of_its_kind));
  return rules;
}

}  // namespace

std::span<const Rule* const> all_rules() {
  static const std::vector<const Rule*> rules = collect_rules();
  return rules;
}

const Rule* find_rule(std::string_view id) {
  const auto found = std::ranges::find(all_rules(), id, &Rule::id);
  return found == all_rules().end() ? nullptr : *found;
}

bool matches(std::string_view pattern, const Rule& rule) {
  return fnmatch(std::string(pattern).c_str(), std::string(rule.id).c_str(), 0) == 0;
}

}  // namespace msnip
