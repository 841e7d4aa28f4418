#include <fnmatch.h>

#include <algorithm>
#include <array>

#include "conformance/rules/families.hpp"

namespace msnip {
namespace {

using Section = std::string_view Rule::Sections::*;

struct Document {
  std::string_view title;
  Section section;
};

constexpr auto documents = std::to_array<Document>({
    {"draft-ietf-magma-msnip-06", &Rule::Sections::magma_06},
    {"draft-ietf-idmr-msnip-01", &Rule::Sections::idmr_01},
    {"draft-ietf-idmr-msnip-00", &Rule::Sections::idmr_00},
    {"RFC 4286", &Rule::Sections::rfc4286},
    {"draft-ietf-magma-mrdssm-03", &Rule::Sections::mrdssm_03},
    {"draft-ietf-idmr-igmp-mrdisc-06", &Rule::Sections::mrdisc_06},
    {"draft-ietf-idmr-membership-reports-05", &Rule::Sections::dwr_05},
});

std::string cite(const Rule& rule, const Document& document) {
  return fmt::format("{}, {}", document.title, rule.sections.*document.section);
}

std::optional<DiscoveryFormat> discovery_format(const Message& message) {
  if (const auto* body = message.as<Advertisement>()) return body->format;
  if (const auto* body = message.as<Solicitation>()) return body->format;
  if (const auto* body = message.as<Termination>()) return body->format;
  return std::nullopt;
}

/// The documents to cite, best first.
std::vector<Section> preferred_sections(Revisions spoken, const Message* message) {
  using S = Rule::Sections;
  std::vector<Section> sections;
  if (message != nullptr && message->as<Dwr>() != nullptr) sections.push_back(&S::dwr_05);
  if (const auto format = message != nullptr ? discovery_format(*message) : std::nullopt) {
    sections.push_back(format == DiscoveryFormat::draft ? &S::mrdisc_06 : &S::rfc4286);
    if (!spoken.within(revisions::range_map)) sections.push_back(&S::mrdssm_03);
  }
  if (spoken.within(Revision::idmr_00)) sections.push_back(&S::idmr_00);
  if (spoken.within(revisions::genid_layout)) sections.push_back(&S::idmr_01);
  return sections;
}

std::vector<const Rule*> collect_rules() {
  const Settings settings;
  conformance::Ledger ledger(settings, nullptr);
  conformance::World world(settings, ledger, nullptr);
  conformance::make_families(world);

  // Rules that share a prefix stand together, wherever they are defined.
  auto rules = ledger.rules();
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

std::vector<std::string> references(const Rule& rule) {
  std::vector<std::string> citations;
  for (const Document& document : documents) {
    if (!(rule.sections.*document.section).empty()) citations.push_back(cite(rule, document));
  }
  return citations;
}

std::string conformance::reference_for(const Rule& rule, Revisions spoken, const Message* message) {
  for (const Section section : preferred_sections(spoken, message)) {
    if ((rule.sections.*section).empty()) continue;
    return cite(rule, *std::ranges::find(documents, section, &Document::section));
  }
  return references(rule).at(0);
}

}  // namespace msnip
