#include <algorithm>
#include <map>

#include "cli/output/escape.hpp"
#include "cli/report/drawing.hpp"
#include "cli/report/membership.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

void draw_queries(Drawing& drawing, const MembershipSummary& link, const GroupSummary& group) {
  drawing.lane("Queries");
  if (link.queries.empty() && group.queries.empty()) drawing.remark("none");
  std::uint64_t sent = 0;
  for (const auto& querier : link.queriers) sent += querier.general_queries;
  // Copies of a Query are not kept either, so only a large share is worth a word.
  if (!link.queries.empty() && sent > 2 * link.queries.size()) {
    drawing.bar("unknown", {link.from, link.queries.front().time}, "not drawn", "Earlier Queries");
  }
  for (const auto& query : link.queries) {
    drawing.mark("his", Shape::tick, query.time, query.frame,
                 fmt::format("General Query of {}", query.sender));
  }
  for (const auto& query : group.queries) {
    drawing.mark("hold", Shape::diamond, query.time, query.frame,
                 fmt::format("Specific Query of {}", query.sender));
  }
}

void draw_members(Drawing& drawing, const GroupSummary& group, bool verbose) {
  std::map<Address, std::vector<const GroupSummary::Member*>> hosts;
  for (const auto* member : shown_members(group, verbose)) hosts[member->host].push_back(member);
  for (const auto& [host, spans] : hosts) {
    drawing.lane(fmt::format("member {}", host));
    for (const auto* member : spans) {
      const std::string sources = sources_text(*member);
      drawing.bar("transmit", {member->from, member->until}, sources, "Member, " + sources + ",");
      if (!is_lapse(member->end)) continue;
      const auto next = std::ranges::find_if(group.members, [&](const GroupSummary::Member& later) {
        return later.host == member->host && later.from > member->from;
      });
      const std::string lapsed = fmt::format("lapsed {}", cause_text(member->end));
      drawing.bar(
          "shadow",
          {member->until, next != group.members.end() ? next->from : drawing.window().until},
          lapsed, lapsed);
    }
  }
}

void draw_streams(Drawing& drawing, const GroupSummary& group) {
  std::map<Address, std::vector<const GroupSummary::Stream*>> sources;
  for (const auto& stream : group.streams) sources[stream.source].push_back(&stream);
  for (const auto& [source, streams] : sources) {
    drawing.lane(fmt::format("data from {}", source));
    for (const auto* stream : streams) {
      drawing.bar("receivers", {stream->from, stream->until}, "",
                  counted(stream->packets, "packet"));
      if (!is_lapse(stream->end)) continue;
      drawing.band({stream->until, stream->until},
                   fmt::format("stopped {}", cause_text(stream->end)));
    }
  }
  if (!sources.empty()) return;
  drawing.lane("data");
  drawing.remark("none in the capture");
}

}  // namespace

std::string membership_figures(const RunReport& report) {
  std::size_t room = 100;
  std::string html;
  for (const auto& link : report.result.membership) {
    for (const auto* group : shown_groups(link, report.verbose)) {
      if (room == 0) break;
      --room;
      Drawing drawing({link.from, link.until}, membership_start(report.result), report.capture);
      draw_queries(drawing, link, *group);
      draw_members(drawing, *group, report.verbose);
      draw_streams(drawing, *group);
      const auto title =
          fmt::format("{}, {}", group->group, membership_title(link, report.capture));
      html += fmt::format("<figure><figcaption>{}</figcaption>\n{}</figure>\n", markup(title),
                          drawing.finish(title));
    }
  }
  if (html.empty()) return html;
  return "<h2>Groups <small>Point at a mark or a bar for its times.</small></h2>\n" + html;
}

}  // namespace msnip::cli
