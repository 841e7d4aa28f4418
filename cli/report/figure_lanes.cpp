// What stands in the lanes of a figure.

#include <algorithm>
#include <array>
#include <set>

#include "cli/output/escape.hpp"
#include "cli/report/drawing.hpp"
#include "cli/report/figures.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t most_router_lanes = 12;

/// The address that names the device behind `address`.
Address device_behind(const Address& address, LinkId link, const Result& result) {
  for (const auto& summary : result.links) {
    if (summary.link != link) continue;
    for (const auto& node : summary.nodes) {
      if (std::ranges::count(node.aliases, address) > 0) return node.address;
    }
  }
  return address;
}

class FigureLanes {
 public:
  FigureLanes(const Figure& figure, const std::vector<ShownFinding>& findings,
              const RunReport& report)
      : figure_(figure),
        findings_(findings),
        report_(report),
        drawing_(figure.window, figure.capture.from, report.capture) {}

  std::string html(std::size_t index) {
    if (figure_.channel != nullptr) channel(*figure_.channel);
    if (figure_.domain != nullptr) domain(*figure_.domain);
    for (const auto& [finding, marks] : figure_.marks) {
      const auto& shown = findings_[finding];
      drawing_.open_link(row_anchor(index, finding), standing(shown), finding_anchor(finding));
      finding_lane(shown, marks);
      drawing_.close_link();
    }
    auto html = drawing_.finish(figure_.title);
    if (!figure_.marks.empty()) key_ += "&#9670; a frame that the finding lists, with its number";
    if (!key_.empty()) html += "<p class=\"faint\">" + key_ + "</p>";
    for (const auto& note : notes_) html += "<p class=\"faint\">" + markup(note) + "</p>";
    return html;
  }

 private:
  void note(std::string text) {
    if (std::ranges::count(notes_, text) == 0) notes_.push_back(std::move(text));
  }

  /// From one mark to the next, or to the end.
  [[nodiscard]] TimeSpan span_from(auto mark, auto next, auto end) const {
    return {mark->time, next == end ? figure_.window.until : next->time};
  }

  void channel(const TimelineChannel& channel) {
    drawing_.lane("Source", 32);
    states(channel);
    drawing_.lane("HISs");
    for (const auto& his : channel.solicitations.marks) {
      drawing_.mark("his", Shape::tick, his.time, his.frame, "HIS");
    }
    if (channel.solicitations.marks.empty()) drawing_.remark("none seen");
    routers(channel.reports.marks);
    ranges();
    drawing_.lane("Receivers");
    const auto& receivers = channel.receivers.marks;
    for (auto mark = receivers.begin(); mark != receivers.end(); ++mark) {
      if (mark->kind != Activity::Kind::receiver_joined) continue;
      drawing_.bar("receivers", span_from(mark, mark + 1, receivers.end()), "", "receivers");
    }
    if (receivers.empty()) drawing_.remark("none seen");
    drawing_.lane("Data");
    for (const auto& run : channel.data.marks) {
      drawing_.bar("data", {run.time, run.until}, "", "data");
    }
    if (channel.data.marks.empty()) drawing_.remark("none seen");
  }

  void states(const TimelineChannel& channel) {
    const auto& marks = channel.reports.marks;
    drawing_.bar("unknown",
                 {figure_.window.from, marks.empty() ? figure_.window.until : marks.front().time},
                 "no Report yet", "no Report yet");
    bool was_sending = false;
    for (auto mark = marks.begin(); mark != marks.end();) {
      const bool sending = mark->state == SourceState::transmit;
      const bool lapse =
          figure_.lapsed && was_sending && !sending && mark->kind == Activity::Kind::expiry;
      const auto next = std::find_if(mark + 1, marks.end(), [&](const Mark& later) {
        return lapse || later.state != mark->state;
      });
      const auto span = span_from(mark, next, marks.end());
      constexpr auto styles = std::to_array<std::string_view>({"unknown", "hold", "transmit"});
      if (lapse) {
        lapsed(span, channel.data.marks);
      } else {
        drawing_.bar(styles.at(static_cast<std::size_t>(mark->state)), span, name(mark->state),
                     name(mark->state));
      }
      was_sending = sending;
      mark = next;
    }
  }

  /// The source is called dark only while it sends no data.
  void lapsed(TimeSpan span, const std::vector<Mark>& data) {
    const auto settled = span.from + report_.profile.settings.tolerance.reaction;
    const bool sent = std::ranges::any_of(
        data, [&](const Mark& run) { return run.until > settled && run.time < span.until; });
    const auto* const word = sent ? "no record" : "dark";
    drawing_.bar("dark", span, "", word);
    drawing_.band(span, fmt::format("{} for {:.1f} s", word,
                                    std::chrono::duration<double>(span.until - span.from).count()));
    note(fmt::format(
        "{}: the holdtime of the last TRANSMIT ran out with no HOLD, so the source has to stop "
        "until the next one. {}",
        sent ? "No record" : "Dark",
        sent           ? "This source kept sending."
        : data.empty() ? "That follows from the Reports alone; the capture has no data to show it."
                       : "The capture has no data in that time."));
  }

  /// A lane for each, with the time in which its own TRANSMIT stands.
  void routers(const std::vector<Mark>& marks) {
    std::map<Address, std::vector<Mark>> by_address;
    for (const auto& mark : marks) by_address[mark.router].push_back(mark);
    if (!marks.empty()) key_ = "&#9650; TRANSMIT &emsp; &#9660; HOLD &emsp; ";
    std::size_t lanes = 0;
    for (const auto& [address, own] : by_address) {
      if (lanes++ == most_router_lanes) return left_out(by_address.size());
      drawing_.lane(fmt::format("Reports of {}", address));
      const auto device = device_behind(address, figure_.link, report_.result);
      if (device != address) note(fmt::format("{} is the router {}.", address, device));
      reports(own);
    }
    if (lanes > 1) note("The source sends as long as the TRANSMIT of any one router stands.");
    if (lanes > 0) return;
    drawing_.lane("Reports");
    drawing_.remark("none seen");
  }

  void reports(const std::vector<Mark>& marks) {
    using enum Activity::Kind;
    for (auto mark = marks.begin(); mark != marks.end(); ++mark) {
      if (mark->kind != transmit) continue;
      drawing_.bar("standing", span_from(mark, mark + 1, marks.end()), "", "TRANSMIT stands");
    }
    for (const auto& mark : marks) {
      if (mark.kind == transmit) {
        drawing_.mark("transmit", Shape::up, mark.time, mark.frame, "TRANSMIT");
      } else if (mark.kind == hold) {
        drawing_.mark("hold", Shape::down, mark.time, mark.frame, "HOLD");
      }
    }
  }

  void left_out(std::size_t routers) {
    note(fmt::format("Left out: {}.", counted(routers - most_router_lanes, "more router")));
  }

  /// Drawn only where the link has seen more than one range.
  void ranges() {
    const auto& links = report_.timeline->routers().ranges();
    const auto link = links.find(figure_.link);
    if (link == links.end() || figure_.source.family() != Family::ipv4) return;
    std::set<std::string> seen;
    for (const auto& [router, track] : link->second) {
      for (const auto& mark : track.marks) seen.insert(mark.range.to_string());
    }
    if (seen.size() < 2) return;
    std::size_t lanes = 0;
    for (const auto& [router, track] : link->second) {
      if (lanes++ == most_router_lanes) return left_out(link->second.size());
      drawing_.lane(fmt::format("Range of {}", router));
      range(track.marks);
    }
  }

  void range(const std::vector<RangeMark>& marks) {
    for (auto mark = marks.begin(); mark != marks.end(); ++mark) {
      const auto text = mark->range.to_string();
      const bool outside = figure_.group && !mark->range.contains(*figure_.group);
      drawing_.bar(outside ? "unknown" : "managed", span_from(mark, mark + 1, marks.end()), text,
                   "range " + text);
      drawing_.mark("his", Shape::tick, mark->time, mark->frame, "range " + text);
      if (outside) note("A grey range leaves this group out, so the source sends it unasked.");
    }
    if (marks.size() > 1)
      note(fmt::format("The range changes to {}.", marks.back().range.to_string()));
  }

  /// The accused routers come first.
  void domain(const RouterLog::Domain& domain) {
    std::vector<Address> routers;
    routers.reserve(domain.routers.size());
    for (const auto& [router, track] : domain.routers) routers.push_back(router);
    std::ranges::stable_partition(routers, [&](const Address& router) {
      return std::ranges::any_of(figure_.marks, [&](const auto& marked) {
        return findings_[marked.first].finding->subject == router;
      });
    });
    key_ = "<b>|</b> Query &emsp; &#9650; Report &emsp; &#9660; Leave &emsp; ";
    if (routers.size() > most_router_lanes) {
      left_out(routers.size());
      routers.resize(most_router_lanes);
    }
    std::ranges::sort(routers);
    for (const auto& router : routers) {
      drawing_.lane(router.to_string());
      for (const auto& mark : domain.routers.at(router).marks) dwr_message(mark);
    }
  }

  void dwr_message(const DwrMark& mark) {
    const auto [style, shape] = mark.type == DwrType::query    ? std::pair("his", Shape::tick)
                                : mark.type == DwrType::report ? std::pair("transmit", Shape::up)
                                                               : std::pair("hold", Shape::down);
    drawing_.mark(style, shape, mark.time, mark.frame, mark.summary);
  }

  void finding_lane(const ShownFinding& shown, const std::vector<FigureMark>& marks) {
    const auto& finding = *shown.finding;
    const auto label = fmt::format("{}, {}", finding.rule->id, finding.subject);
    const bool counts = shown.excuse == nullptr && !finding.waiver;
    drawing_.lane(counts ? label : fmt::format("{} {}", standing(shown), label));
    for (auto mark = marks.begin(); mark != marks.end(); ++mark) {
      const auto& breach = mark->breach;
      if (mark->here) drawing_.reach({breach.time, breach.due});
      drawing_.mark(mark->here ? "here" : "elsewhere", Shape::diamond, breach.time, breach.frame,
                    label);
      drawing_.number(breach.frame, breach.time,
                      mark + 1 == marks.end() ? Time::max() : mark[1].breach.time);
      if (!mark->here) note("A hollow diamond is the same finding in a frame of another channel.");
    }
  }

  const Figure& figure_;
  const std::vector<ShownFinding>& findings_;
  const RunReport& report_;
  Drawing drawing_;
  std::string key_;  ///< what the shapes mean, in HTML
  std::vector<std::string> notes_;
};

}  // namespace

std::string figure_html(const Figure& figure, std::size_t index,
                        const std::vector<ShownFinding>& findings, const RunReport& report) {
  return FigureLanes(figure, findings, report).html(index);
}

}  // namespace msnip::cli
