#include <algorithm>
#include <array>
#include <functional>
#include <span>

#include "cli/report/membership.hpp"
#include "cli/report/wording.hpp"
#include "src/model/source_filter.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

using GroupEnd = GroupSummary::End;

/// The first few of `items`, of which those that are `urgent` go first, in their old order.
template <class T>
std::vector<const T*> urgent_few(std::vector<const T*> items, bool verbose, const auto& urgent) {
  const std::size_t room = verbose ? 100 : 10;
  std::ranges::stable_partition(items, [&](const T* item) { return urgent(*item); });
  items.resize(std::min(items.size(), room));
  std::ranges::sort(items);
  return items;
}

bool has_lapsed(const GroupSummary::Member& member) { return is_lapse(member.end); }

std::string tenths_text(Duration duration) {
  return seconds_text(std::chrono::round<std::chrono::duration<std::int64_t, std::deci>>(duration));
}

std::string querier_line(const QuerierSummary& querier, Family family, Time start) {
  std::vector<std::string> facts{std::string(name(querier.version, family))};
  if (querier.period) facts.push_back("every " + tenths_text(*querier.period));
  if (querier.interval) facts.push_back("states " + seconds_text(*querier.interval));
  if (querier.response) facts.push_back("response time " + seconds_text(*querier.response));
  if (querier.robustness) facts.push_back(fmt::format("RV {}", *querier.robustness));
  if (querier.general_queries == 0) facts.emplace_back("no General Query");
  return fmt::format("{} {}: {}; heard from {} to {}", querier.elected ? "querier" : "also stood",
                     querier.address, fmt::join(facts, ", "), tenths_text(querier.first - start),
                     tenths_text(querier.last - start));
}

std::string member_line(const GroupSummary::Member& member, Family family, Time start,
                        const CaptureSummary& capture) {
  const std::string until = tenths_text(member.until - start);
  const std::string end = member.end == GroupEnd::none    ? "to the end"
                          : member.end == GroupEnd::leave ? "left at " + until
                          : member.end == GroupEnd::change
                              ? "changed at " + until
                              : fmt::format("lapsed at {} {}", until, cause_text(member.end));
  return fmt::format("  {} {}, {}: {} {} (frame {}), {}", member.host, name(member.version, family),
                     sources_text(member), member.joined ? "joined at" : "answered at",
                     tenths_text(member.from - start), frames_text({&member.frame, 1}, capture),
                     end);
}

std::string stream_line(const GroupSummary::Stream& stream, Time start) {
  return fmt::format("  data from {}: {} from {}, {} {}{}{}", stream.source,
                     counted(stream.packets, "packet"), tenths_text(stream.from - start),
                     stream.end == GroupEnd::none ? "the last at" : "stopped at",
                     tenths_text(stream.until - start), stream.end == GroupEnd::none ? "" : " ",
                     cause_text(stream.end));
}

void add_group(Section& section, const GroupSummary& group, Family family,
               const RunReport& report) {
  const Time start = membership_start(report.result);
  section.lines.push_back(group.group.to_string());
  const auto members = shown_members(group, report.verbose);
  for (const auto* member : members) {
    section.lines.push_back(member_line(*member, family, start, report.capture));
  }
  std::vector<const GroupSummary::Stream*> streams;
  streams.reserve(group.streams.size());
  for (const auto& stream : group.streams) streams.push_back(&stream);
  streams =
      urgent_few(streams, report.verbose, [](const auto& each) { return is_lapse(each.end); });
  for (const auto* stream : streams) section.lines.push_back(stream_line(*stream, start));
  const std::size_t more = group.left_out + group.members.size() - members.size() +
                           group.streams.size() - streams.size();
  if (more > 0) section.lines.push_back(fmt::format("  and {} more", more));
}

Section section_of(const MembershipSummary& link, const RunReport& report) {
  Section section{membership_title(link, report.capture)};
  std::vector<const QuerierSummary*> queriers;
  queriers.reserve(link.queriers.size());
  for (const auto& querier : link.queriers) queriers.push_back(&querier);
  for (const auto* querier :
       urgent_few(queriers, report.verbose, std::mem_fn(&QuerierSummary::elected))) {
    section.lines.push_back(querier_line(*querier, link.family, membership_start(report.result)));
  }
  if (queriers.empty())
    section.lines.push_back("no Query in " + tenths_text(link.until - link.from));
  const auto groups = shown_groups(link, report.verbose);
  for (const auto* group : groups) add_group(section, *group, link.family, report);
  if (groups.size() < link.groups.size()) {
    section.lines.push_back(fmt::format("not shown: {}, which {} lists",
                                        counted(link.groups.size() - groups.size(), "group"),
                                        report.verbose ? "--format json" : "-v or --format json"));
  }
  return section;
}

}  // namespace

Time membership_start(const Result& result) {
  return std::ranges::min_element(result.membership, {}, &MembershipSummary::from)->from;
}

std::string membership_title(const MembershipSummary& link, const CaptureSummary& capture) {
  return fmt::format("{} on {}", link.family == Family::ipv4 ? "IGMP" : "MLD",
                     link_name(link.link, capture));
}

std::vector<const GroupSummary*> shown_groups(const MembershipSummary& link, bool verbose) {
  std::vector<const GroupSummary*> groups;
  for (const auto& group : link.groups) {
    if (verbose || is_routed(group.group)) groups.push_back(&group);
  }
  return urgent_few(groups, verbose, [](const GroupSummary& group) {
    return is_routed(group.group) && std::ranges::any_of(group.members, has_lapsed);
  });
}

std::vector<const GroupSummary::Member*> shown_members(const GroupSummary& group, bool verbose) {
  std::vector<const GroupSummary::Member*> members;
  members.reserve(group.members.size());
  for (const auto& member : group.members) members.push_back(&member);
  return urgent_few(members, verbose, has_lapsed);
}

std::string sources_text(const GroupSummary::Member& member) {
  if (member.sources.empty()) return "any source";
  const std::string sources = member.sources.size() > 3
                                  ? counted(member.sources.size(), "source")
                                  : fmt::format("{}", fmt::join(member.sources, " and "));
  return (member.excludes ? "any source but " : "from ") + sources;
}

std::string_view cause_text(GroupSummary::End end) {
  constexpr auto texts = std::to_array<std::string_view>(
      {"", "after a change of sources", "after a leave", "after unanswered Queries",
       "for want of a querier", "with no cause in IGMP or MLD"});
  return texts.at(static_cast<std::size_t>(end));
}

bool is_lapse(GroupSummary::End end) {
  return end == GroupEnd::unanswered || end == GroupEnd::no_querier;
}

std::vector<Section> membership_sections(const RunReport& report) {
  constexpr std::size_t most_links = 16;
  const auto& links = report.result.membership;
  std::vector<Section> all;
  for (const auto& link : std::span(links).first(std::min(links.size(), most_links))) {
    all.push_back(section_of(link, report));
  }
  if (links.size() > most_links) {
    all.push_back(
        {"IGMP and MLD elsewhere",
         {counted(links.size() - most_links, "more link") + ", which --format json lists"}});
  }
  return all;
}

}  // namespace msnip::cli
