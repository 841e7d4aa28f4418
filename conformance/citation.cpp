#include "conformance/citation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace msnip {
namespace {

struct Title {
  std::string_view title;
  conformance::Document section;
};

constexpr auto documents = std::to_array<Title>({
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

std::string cite(const Rule& rule, const Title& document) {
  return fmt::format("{}, {}", document.title, rule.sections.*document.section);
}

}  // namespace

std::vector<std::string> references(const Rule& rule) {
  std::vector<std::string> citations;
  for (const Title& document : documents) {
    if (!(rule.sections.*document.section).empty()) citations.push_back(cite(rule, document));
  }
  return citations;
}

std::string conformance::reference_for(const Rule& rule, Revisions spoken, Document preferred) {
  const Revisions msnip = spoken & revisions::msnip;
  const Document none = nullptr;
  for (const Document section :
       {preferred, msnip.within(Revision::idmr_00) ? &Rule::Sections::idmr_00 : none,
        msnip.within(revisions::genid_layout) ? &Rule::Sections::idmr_01 : none}) {
    if (section == none || (rule.sections.*section).empty()) continue;
    return cite(rule, *std::ranges::find(documents, section, &Title::section));
  }
  return references(rule).at(0);
}

}  // namespace msnip
