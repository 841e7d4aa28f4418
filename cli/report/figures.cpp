#include "cli/report/figures.hpp"

#include <algorithm>

#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t most_figures = 24;

class FigureChooser {
 public:
  FigureChooser(const Timeline& timeline, const std::vector<ShownFinding>& findings,
                const CaptureSummary& capture)
      : timeline_(timeline), findings_(findings), capture_(capture) {}

  Figures choose() {
    // Each finding gets a channel before any gets a second.
    for (const std::size_t depth : {std::size_t{1}, SIZE_MAX}) {
      for (const auto& shown : findings_) {
        const auto breaches = timeline_.breaches(*shown.finding);
        for (const auto& breach : breaches.first(std::min(depth, breaches.size()))) draw(breach);
      }
    }
    std::size_t channels = 0;
    for (const auto& source : timeline_.sources()) {
      for (const auto& entry : source.second.channels) {
        if (!stands_alone(source.second, entry.first)) continue;
        ++channels;
        draw(source, entry);
      }
    }
    const auto left_out = channels - std::min(channels, figures_.size());
    for (std::size_t i = 0; i < findings_.size(); ++i) place(i);
    for (auto& [index, figure] : elsewhere_) figures_.push_back(std::move(figure));
    std::ranges::stable_sort(figures_, {}, [](const Figure& figure) {
      return std::pair(!figure.lapsed, figure.breaches.empty());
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
    Figure figure{
        group ? fmt::format("{} to {}", address, *group) : fmt::format("{}, no group", address),
        &channel, timeline_.span(source.second.capture)};
    if (capture_.links.size() > 1) figure.title += ", on " + link_name(link, capture_);
    auto& window = figure.window = figure.capture;
    for (const auto* track :
         {&channel.solicitations, &channel.reports, &channel.receivers, &channel.data}) {
      window = {std::max(window.from, track->whole.from),
                std::min(window.until, track->whole.until)};
    }
    if (window.until < window.from) window = figure.capture;
    figures_.push_back(std::move(figure));
    keys_.emplace_back(&source, group);
  }

  [[nodiscard]] bool belongs(const Breach& breach, std::size_t figure) const {
    const auto& [source, group] = keys_[figure];
    if (!figures_[figure].window.contains(breach.time)) return false;
    if (breach.group && breach.group != group) return false;
    const auto has_frame = [&](const Figure& drawn) {
      return std::ranges::any_of(drawn.channel->reports.marks,
                                 [&](const Mark& mark) { return mark.frame == breach.frame; });
    };
    // A breach in a Report concerns the groups that the Report names.
    if (!breach.group && std::ranges::any_of(figures_, has_frame))
      return has_frame(figures_[figure]);
    return source->first == std::pair(breach.source, breach.link);
  }

  void place(std::size_t finding) {
    const auto breaches = timeline_.breaches(*findings_[finding].finding);
    bool placed = false;
    for (std::size_t i = 0; i < figures_.size(); ++i) {
      for (const auto& breach : breaches) {
        if (!belongs(breach, i)) continue;
        figures_[i].breaches[finding].push_back(breach);
        figures_[i].lapsed |= findings_[finding].finding->rule->id == "report.lapse";
        placed = true;
      }
    }
    if (placed) return;
    for (const auto& breach : breaches) {
      const auto span = timeline_.span(breach.capture);
      const Figure blank{"Other findings", nullptr, span, span};
      elsewhere_.try_emplace(breach.capture, blank)
          .first->second.breaches[finding]
          .push_back(breach);
    }
  }

  const Timeline& timeline_;
  const std::vector<ShownFinding>& findings_;
  const CaptureSummary& capture_;
  std::vector<Figure> figures_;
  std::vector<std::pair<const SourceEntry*, std::optional<Address>>> keys_;  ///< of figures_
  std::map<std::size_t, Figure> elsewhere_;                                  ///< by capture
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
