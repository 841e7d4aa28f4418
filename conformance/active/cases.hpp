#pragma once

// The cases of the active suite, a file for each part of the drafts.

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "conformance/active/script.hpp"
#include "msnip/conformance/rule.hpp"
#include "msnip/wire/address.hpp"

namespace msnip::active {

class HostTrial;
class RouterTrial;

/// What the device under test is.
enum class Role : std::uint8_t { router, host };

using RouterScript = Script (*)(RouterTrial&);
using HostScript = Script (*)(HostTrial&);

struct Case {
  std::string_view id;
  Rule::Sections sections;
  std::string_view stimulus;
  std::string_view expected;
  std::variant<RouterScript, HostScript> script;
  Revisions applies_to = revisions::msnip;
  bool ipv4_only = false;
  bool alone = false;  ///< other cases would disturb it

  [[nodiscard]] bool matches(const std::string& pattern) const;
  /// Such as "draft-ietf-magma-msnip-06, 7": of the drafts that we cite, the nearest.
  [[nodiscard]] std::string reference(Revision revision) const;
};

/// In the order in which they begin.
std::vector<Case> cases_for(Role role);

std::vector<Case> router_table_cases();
std::vector<Case> router_report_cases();
std::vector<Case> router_format_cases();
std::vector<Case> router_range_cases();
std::vector<Case> host_table_cases();
std::vector<Case> host_record_cases();
std::vector<Case> host_format_cases();
std::vector<Case> host_range_cases();

}  // namespace msnip::active
