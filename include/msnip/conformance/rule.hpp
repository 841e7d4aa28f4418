#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "msnip/wire/revision.hpp"

namespace msnip {

enum class Severity : std::uint8_t { note, warning, error };

std::string_view name(Severity severity);

struct Rule {
  /// The sections that ask for it. A document that does not is left empty.
  struct Sections {
    std::string_view magma_06;
    std::string_view idmr_01;
    std::string_view idmr_00;
    std::string_view rfc4286;
    std::string_view mrdssm_03;
    std::string_view mrdisc_06;
    std::string_view dwr_05;
    std::string_view rfc1112;
    std::string_view rfc2236;
    std::string_view rfc3376;
    std::string_view rfc2710;
    std::string_view rfc3810;
    std::string_view rfc3590;
    std::string_view rfc4541;
    std::string_view rfc4604;
  };

  std::string_view id;
  Severity level;
  std::string_view title;        ///< the fault, in a few words
  std::string_view explanation;  ///< when it is raised and when not, in a paragraph
  Sections sections;
  Revisions applies_to = revisions::msnip;
  /// Whether a packet that the capture dropped could be behind a finding.
  bool rests_on_absence = false;
};

/// Every rule, in the order of the manual.
std::span<const Rule* const> all_rules();

/// Null if there is none.
const Rule* find_rule(std::string_view id);

/// Whether a pattern, in which * matches anything, covers the rule.
bool matches(std::string_view pattern, const Rule& rule);

/// Such as "draft-ietf-magma-msnip-06, 8.2", for each document that asks for the rule.
std::vector<std::string> references(const Rule& rule);

}  // namespace msnip
