#pragma once

// The account of IGMP and MLD, in each format.

#include <string>
#include <vector>

#include "cli/output/json_writer.hpp"
#include "cli/report/run_report.hpp"

namespace msnip::cli {

/// When the account begins. Text and figures count their times from it.
Time membership_start(const Result& result);
/// Such as "IGMP on eth0".
std::string membership_title(const MembershipSummary& link, const CaptureSummary& capture);
/// The groups that text and figures have room for: first those in which something was cut off.
std::vector<const GroupSummary*> shown_groups(const MembershipSummary& link, bool verbose);
/// The same of a group's members, in the order in which they began.
std::vector<const GroupSummary::Member*> shown_members(const GroupSummary& group, bool verbose);
/// Such as "any source but 198.51.100.1".
std::string sources_text(const GroupSummary::Member& member);
/// Such as "after unanswered Queries".
std::string_view cause_text(GroupSummary::End end);
/// Whether the routers forgot a member that had not left.
bool is_lapse(GroupSummary::End end);

std::vector<Section> membership_sections(const RunReport& report);
void write_membership(JsonWriter& json, const RunReport& report);
std::string membership_figures(const RunReport& report);

}  // namespace msnip::cli
