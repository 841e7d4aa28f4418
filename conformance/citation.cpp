#include "conformance/citation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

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
    {"RFC 3376", &Rule::Sections::rfc3376},
    {"RFC 3810", &Rule::Sections::rfc3810},
    {"RFC 2236", &Rule::Sections::rfc2236},
    {"RFC 2710", &Rule::Sections::rfc2710},
    {"RFC 1112", &Rule::Sections::rfc1112},
    {"RFC 3590", &Rule::Sections::rfc3590},
    {"RFC 4604", &Rule::Sections::rfc4604},
    {"RFC 4541", &Rule::Sections::rfc4541},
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

}  // namespace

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
