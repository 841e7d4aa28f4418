#include "cli/report/figures.hpp"

#include <algorithm>
#include <span>

#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t most_figures = 24;

bool has_frame(const auto& track, FrameNumber frame) {
  return std::ranges::any_of(track.marks, [&](const auto& mark) { return mark.frame == frame; });
}

/// Leaves out of the window the time for which a track has lost marks.
void narrow(Figure& figure, const TimeSpan& whole) {
  const TimeSpan both{std::max(figure.window.from, whole.from),
                      std::min(figure.window.until, whole.until)};
  if (both.from <= both.until) figure.window = both;
}

class FigureChooser {
 public:
  FigureChooser(const Timeline& timeline, const std::vector<ShownFinding>& findings,
                const CaptureSummary& capture)
      : timeline_(timeline), findings_(findings), capture_(capture) {
    for (const auto& shown : findings) {
      breaches_.push_back(timeline.breaches(*shown.finding));
    }
  }

  Figures choose() {
    // Each finding gets a channel before any gets a second.
    for (const std::size_t depth : {std::size_t{1}, SIZE_MAX}) {
      for (const std::span breaches : breaches_) {
        for (const auto& breach : breaches.first(std::min(depth, breaches.size()))) draw(breach);
      }
    }
    const auto channels = draw_the_rest();
    const auto left_out = channels - std::min(channels, figures_.size());
    for (const auto& [capture, domain] : timeline_.routers().domains()) draw(domain, capture);
    for (std::size_t i = 0; i < findings_.size(); ++i) place(i);
    for (auto& [link, figure] : elsewhere_) figures_.push_back(std::move(figure));
    std::ranges::stable_sort(figures_, {}, [](const Figure& figure) {
      return std::pair(!figure.lapsed, figure.marks.empty());
    });
    return {std::move(figures_), left_out};
  }

 private:
  using SourceEntry = Timeline::Sources::value_type;
  using ChannelEntry = std::pair<const std::optional<Address>, TimelineChannel>;

  /// The HISs get a figure of their own only if their source has no group.
  static bool stands_alone(const TimelineSource& source, const std::optional<Address>& group) {
    return source.speaks_msnip && (group || source.channels.size() == 1);
  }

  [[nodiscard]] Figure blank(std::string title, std::size_t capture, LinkId link) const {
    if (capture_.links.size() > 1) title += ", on " + link_name(link, capture_);
    return {std::move(title), timeline_.span(capture), timeline_.span(capture), link};
  }

  /// Gives the number of all channels.
  std::size_t draw_the_rest() {
    std::size_t channels = 0;
    for (const auto& source : timeline_.sources()) {
      for (const auto& entry : source.second.channels) {
        if (!stands_alone(source.second, entry.first)) continue;
        ++channels;
        draw(source, entry);
      }
    }
    return channels;
  }

  void draw(const Breach& breach) {
    const auto source = timeline_.sources().find({breach.source, breach.link});
    if (source == timeline_.sources().end()) return;
    const auto& channels = source->second.channels;
    if (const auto named = channels.find(breach.group); breach.group && named != channels.end()) {
      return draw(*source, *named);
    }
    std::size_t count = 0;
    for (const auto& entry : channels) {
      if (count++ > Timeline::channels_per_breach) break;
      if (stands_alone(source->second, entry.first)) draw(*source, entry);
    }
  }

  void draw(const SourceEntry& source, const ChannelEntry& entry) {
    const auto& [group, channel] = entry;
    if (figures_.size() == most_figures) return;
    if (std::ranges::find(figures_, &channel, &Figure::channel) != figures_.end()) return;
    const auto& [address, link] = source.first;
    auto& figure = figures_.emplace_back(blank(
        group ? fmt::format("{} to {}", address, *group) : fmt::format("{}, no group", address),
        source.second.capture, link));
    figure.source = address;
    figure.group = group;
    figure.channel = &channel;
    for (const auto* track :
         {&channel.solicitations, &channel.reports, &channel.receivers, &channel.data}) {
      narrow(figure, track->whole);
    }
  }

  void draw(const RouterLog::Domain& domain, std::size_t capture) {
    if (domain.routers.empty()) return;
    const auto span = timeline_.span(capture);
    Figure figure{.title = "DWR domain", .capture = span, .window = span, .domain = &domain};
    const auto& first = domain.routers.begin()->second.marks.front();
    if (capture_.files.size() > 1) {
      figure.title += fmt::format(", in {}", locate(first.frame, capture_).file);
    }
    for (const auto& [router, track] : domain.routers) narrow(figure, track.whole);
    figures_.push_back(std::move(figure));
  }

  [[nodiscard]] bool belongs(const Breach& breach, const Rule& rule, const Figure& figure) const {
    if (!figure.window.contains(breach.time)) return false;
    if (figure.domain != nullptr) {
      const auto& domains = timeline_.routers().domains();
      if (!domains.contains(breach.capture) || &domains.at(breach.capture) != figure.domain) {
        return false;
      }
      return rule.applies_to.within(revisions::dwr) ||
             std::ranges::any_of(figure.domain->routers, [&](const auto& router) {
               return has_frame(router.second, breach.frame);
             });
    }
    if (breach.group && breach.group != figure.group) return false;
    const auto reports_it = [&](const Figure& drawn) {
      return drawn.channel != nullptr && has_frame(drawn.channel->reports, breach.frame);
    };
    // A breach in a Report concerns the groups that the Report names.
    if (!breach.group && std::ranges::any_of(figures_, reports_it)) return reports_it(figure);
    return figure.source == breach.source && figure.link == breach.link;
  }

  /// A finding's lane has all the frames that it lists. If no lane's window holds them all, it also
  /// gets one that spans the capture.
  void place(std::size_t index) {
    const auto& breaches = breaches_[index];
    const auto& shown = findings_[index];
    const auto& rule = *shown.finding->rule;
    bool whole = false;
    for (auto& figure : figures_) {
      std::vector<FigureMark> marks;
      for (const auto& breach : breaches) {
        if (!figure.window.contains(breach.time)) continue;
        marks.push_back({breach, belongs(breach, rule, figure)});
      }
      if (std::ranges::none_of(marks, &FigureMark::here)) continue;
      whole |= marks.size() == breaches.size();
      figure.lapsed |= rule.id == "report.lapse" && shown.excuse == nullptr;
      figure.marks[index] = std::move(marks);
    }
    if (whole) return;
    for (const auto& breach : breaches) {
      elsewhere_.try_emplace(breach.link, blank("Other findings", breach.capture, breach.link))
          .first->second.marks[index]
          .push_back({breach});
    }
  }

  const Timeline& timeline_;
  const std::vector<ShownFinding>& findings_;
  const CaptureSummary& capture_;
  std::vector<std::vector<Breach>> breaches_;  ///< of findings_
  std::vector<Figure> figures_;
  std::map<LinkId, Figure> elsewhere_;
};

}  // namespace

Figures choose_figures(const Timeline& timeline, const std::vector<ShownFinding>& findings,
                       const CaptureSummary& capture) {
  return FigureChooser(timeline, findings, capture).choose();
}

std::string finding_anchor(std::size_t finding) { return fmt::format("finding-{}", finding + 1); }

std::string row_anchor(std::size_t figure, std::size_t finding) {
  return fmt::format("timeline-{}-{}", figure + 1, finding_anchor(finding));
}

}  // namespace msnip::cli
