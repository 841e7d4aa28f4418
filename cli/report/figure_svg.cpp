#include <algorithm>
#include <cmath>

#include "cli/output/escape.hpp"
#include "cli/report/figures.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr double svg_width = 1120;
constexpr double plot_left = 200;
constexpr double plot_right = svg_width - 24;
constexpr double plot_top = 26;
constexpr double lane_height = 24;

/// Draws lanes from the top down.
class Drawing {
 public:
  Drawing(const Figure& figure, const CaptureSummary& capture)
      : figure_(figure), capture_(capture) {}

  void channel_lanes(const TimelineChannel& channel, bool lapsed) {
    lane("Source", 34);
    states(channel.reports.marks, lapsed);
    lane("HISs");
    ticks(channel.solicitations.marks);
    lane("Reports");
    ticks(channel.reports.marks);
    lane("Receivers");
    receivers(channel.receivers.marks);
    lane("Data");
    for (const auto& run : channel.data.marks) bar("data", run.time, run.until, "", "data");
    if (channel.data.marks.empty()) remark("none seen");
  }

  void finding_lane(const Finding& finding, const std::vector<Breach>& breaches,
                    const std::string& id, const std::string& target) {
    lanes_ +=
        fmt::format(R"(<a id="{}" class="{}" href="#{}">)", id, name(finding.severity), target);
    lane(finding.rule->id);
    for (const auto& breach : breaches) {
      lanes_ += fmt::format(R"(<path d="M{:.1f} {}l6 6-6 6-6-6z">{}</path>)", x(breach.time),
                            middle() - 6,
                            tip(fmt::format("{} by {}", finding.rule->id, finding.subject),
                                breach.time, breach.frame));
    }
    lanes_ += "</a>\n";
  }

  [[nodiscard]] std::string finish() const {
    return fmt::format(
        R"(<svg viewBox="0 0 {} {}" role="group" aria-label="Timeline: {}">{}{}{}</svg>)",
        svg_width, bottom_ + 26, markup(figure_.title), axis(), darkness(), lanes_);
  }

 private:
  [[nodiscard]] double seconds(Time time) const {
    return std::chrono::duration<double>(time - figure_.capture.from).count();
  }
  [[nodiscard]] double length() const {
    return std::max(seconds(figure_.window.until) - seconds(figure_.window.from), 0.001);
  }
  [[nodiscard]] double x(double at) const {
    const double share = std::clamp((at - seconds(figure_.window.from)) / length(), 0.0, 1.0);
    return plot_left + share * (plot_right - plot_left);
  }
  [[nodiscard]] double x(Time time) const { return x(seconds(time)); }
  [[nodiscard]] double middle() const { return (top_ + bottom_) / 2; }

  [[nodiscard]] std::string tip(std::string_view what, Time time, FrameNumber frame) const {
    return fmt::format("<title>{} at {:.3f} s, frame {}</title>", what, seconds(time),
                       markup(frames_text({&frame, 1}, capture_)));
  }

  void lane(std::string_view label, double height = lane_height) {
    top_ = std::exchange(bottom_, bottom_ + height);
    lanes_ += fmt::format(
        R"(<rect class="lane" y="{}" width="{}" height="{}"/><text class="name" x="{}" y="{}">{}</text>)",
        top_, svg_width, height, plot_left - 14, middle(), label);
  }

  void remark(std::string_view text) {
    lanes_ +=
        fmt::format(R"(<text class="none" x="{}" y="{}">{}</text>)", plot_left + 6, middle(), text);
  }

  void bar(std::string_view style, Time from, Time until, std::string_view label,
           std::string_view what) {
    if (until < figure_.window.from || from > figure_.window.until) return;
    const double width = std::max(x(until) - x(from), style == "dark" ? 3.0 : 1.0);
    lanes_ += fmt::format(
        R"(<rect class="{}" x="{:.1f}" y="{}" width="{:.1f}" height="{}"><title>{} from {:.3f} s to {:.3f} s</title></rect>)",
        style, x(from), top_ + 5, width, bottom_ - top_ - 10, what, seconds(from), seconds(until));
    if (label.empty() || width < 8.0 * static_cast<double>(label.size()) + 8) return;
    lanes_ += fmt::format(R"(<text class="on-{}" x="{:.1f}" y="{}">{}</text>)", style,
                          x(from) + width / 2, middle(), label);
  }

  void states(const std::vector<Mark>& marks, bool lapsed) {
    const auto end = figure_.window.until;
    bar("unknown", figure_.window.from, marks.empty() ? end : marks.front().time, "no Report yet",
        "no Report yet");
    bool was_sending = false;
    for (auto mark = marks.begin(); mark != marks.end();) {
      const bool sending = mark->state == SourceState::transmit;
      const bool dark = lapsed && was_sending && mark->kind == Activity::Kind::expiry;
      const auto next = std::find_if(mark + 1, marks.end(), [&](const Mark& later) {
        return dark || later.state != mark->state;
      });
      const auto until = next == marks.end() ? end : next->time;
      constexpr auto styles = std::to_array<std::string_view>({"unknown", "hold", "transmit"});
      if (dark) {
        bar("dark", mark->time, until, "", "dark");
        dark_.push_back({mark->time, until});
      } else {
        bar(styles.at(static_cast<std::size_t>(mark->state)), mark->time, until, name(mark->state),
            name(mark->state));
      }
      was_sending = sending;
      mark = next;
    }
  }

  void ticks(const std::vector<Mark>& marks) {
    using enum Activity::Kind;
    for (const auto& mark : marks) {
      if (!figure_.window.contains(mark.time) || mark.kind == expiry) continue;
      const auto [style, shape, what] =
          mark.kind == transmit ? std::array{"transmit", "l5 12h-10z", "TRANSMIT"}
          : mark.kind == hold   ? std::array{"hold", "h5l-5 12-5-12z", "HOLD"}
                                : std::array{"his", "h1.5v12h-3v-12z", "HIS"};
      lanes_ += fmt::format(R"(<path class="{}" d="M{:.1f} {}{}">{}</path>)", style, x(mark.time),
                            middle() - 6, shape, tip(what, mark.time, mark.frame));
    }
    if (marks.empty()) remark("none seen");
  }

  void receivers(const std::vector<Mark>& marks) {
    for (std::size_t i = 0; i < marks.size(); ++i) {
      if (marks[i].kind != Activity::Kind::receiver_joined) continue;
      const auto until = i + 1 < marks.size() ? marks[i + 1].time : figure_.window.until;
      bar("receivers", marks[i].time, until, "", "receivers");
    }
    if (marks.empty()) remark("none seen");
  }

  [[nodiscard]] std::string axis() const {
    const double decade = std::pow(10, std::floor(std::log10(length() / 10)));
    const double rough = length() / 10 / decade;
    const double step = decade * (rough > 5 ? 10 : rough > 2 ? 5 : 2);
    const double first = std::ceil(seconds(figure_.window.from) / step);
    std::string svg;
    for (int i = 0; i <= 10 && (first + i) * step <= seconds(figure_.window.until); ++i) {
      const double at = (first + i) * step;
      svg += fmt::format(
          R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text class="time" x="{0:.1f}" y="{3}">{4:.10g} s</text>)",
          x(at), plot_top, bottom_ + 4, bottom_ + 16, at);
    }
    return svg;
  }

  /// A band through all lanes for each time that the source went dark.
  [[nodiscard]] std::string darkness() const {
    constexpr double label_width = 130;
    std::string svg;
    double free_from = 0;
    for (const auto& [from, until] : dark_) {
      if (!figure_.window.contains(from)) continue;
      svg += fmt::format(R"(<rect class="shadow" x="{:.1f}" y="{}" width="{:.1f}" height="{}"/>)",
                         x(from), plot_top - 4, std::max(x(until) - x(from), 3.0),
                         bottom_ - plot_top + 4);
      const double centre = std::min((x(from) + x(until)) / 2, svg_width - label_width / 2);
      if (centre < free_from) continue;
      free_from = centre + label_width;
      svg += fmt::format(R"(<text class="alarm" x="{:.1f}" y="11">dark for {:.1f} s</text>)",
                         centre, seconds(until) - seconds(from));
    }
    return svg;
  }

  const Figure& figure_;
  const CaptureSummary& capture_;
  std::string lanes_;
  std::vector<TimeSpan> dark_;
  double top_ = plot_top;
  double bottom_ = plot_top;
};

}  // namespace

std::string figure_svg(const Figure& figure, std::size_t index,
                       const std::vector<ShownFinding>& findings, const CaptureSummary& capture) {
  Drawing drawing(figure, capture);
  if (figure.channel != nullptr) drawing.channel_lanes(*figure.channel, figure.lapsed);
  for (const auto& [finding, breaches] : figure.breaches) {
    drawing.finding_lane(*findings[finding].finding, breaches, row_anchor(index, finding),
                         finding_anchor(finding));
  }
  return drawing.finish();
}

}  // namespace msnip::cli
