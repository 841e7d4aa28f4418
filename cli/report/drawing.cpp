#include "cli/report/drawing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "cli/output/escape.hpp"
#include "cli/report/wording.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

// The plot starts at x = 0, and the labels stand to its left.
constexpr double plot_width = 900;
constexpr double plot_margin = 40;
constexpr double plot_top = 26;

double text_width(std::size_t characters) { return 7.6 * static_cast<double>(characters); }

}  // namespace

Drawing::Drawing(TimeSpan window, Time start, const CaptureSummary& capture)
    : window_(window), start_(start), capture_(capture), top_(plot_top), bottom_(plot_top) {}

double Drawing::seconds(Time time) const {
  return std::chrono::duration<double>(time - start_).count();
}

double Drawing::length() const {
  return std::max(seconds(window_.until) - seconds(window_.from), 0.001);
}

double Drawing::x(double at) const {
  return plot_width * std::clamp((at - seconds(window_.from)) / length(), 0.0, 1.0);
}

void Drawing::lane(std::string_view label, double height) {
  std::string unique(label);
  if (const auto uses = ++labels_[unique]; uses > 1) unique += fmt::format(" ({})", uses);
  longest_label_ = std::max(longest_label_, unique.size());
  top_ = std::exchange(bottom_, bottom_ + height);
  lanes_ += fmt::format(
      R"(<rect class="lane" y="{}" width="{}" height="{}"/><text class="name" x="-14" y="{}">{}</text>)",
      top_, plot_width, height, middle(), markup(unique));
}

void Drawing::bar(std::string_view style, TimeSpan span, std::string_view label,
                  std::string_view what) {
  if (span.until < window_.from || span.from > window_.until) return;
  const double width = std::max(x(span.until) - x(span.from), 1.0);
  lanes_ += fmt::format(
      R"(<rect class="{}" x="{:.1f}" y="{}" width="{:.1f}" height="{}"><title>{} from {:.3f} s to {:.3f} s</title></rect>)",
      style, x(span.from), top_ + 4, width, bottom_ - top_ - 8, markup(what), seconds(span.from),
      seconds(span.until));
  if (label.empty() || width < text_width(label.size() + 1)) return;
  lanes_ += fmt::format(R"(<text class="on on-{}" x="{:.1f}" y="{}">{}</text>)", style,
                        x(span.from) + width / 2, middle(), markup(label));
}

void Drawing::mark(std::string_view style, Shape shape, Time time, FrameNumber frame,
                   std::string_view what) {
  if (!window_.contains(time)) return;
  constexpr auto outlines = std::to_array<std::string_view>(
      {"h1.5v12h-3v-12z", "l5 12h-10z", "h5l-5 12-5-12z", "l6 6-6 6-6-6z"});
  lanes_ += fmt::format(
      R"(<path class="{}" d="M{:.1f} {}{}"><title>{} at {:.3f} s, frame {}</title></path>)", style,
      x(time), middle() - 6, outlines.at(static_cast<std::size_t>(shape)), markup(what),
      seconds(time), markup(frames_text({&frame, 1}, capture_)));
}

void Drawing::number(FrameNumber frame, Time time, Time next) {
  const auto text = std::to_string(locate(frame, capture_).frame);
  const double end = window_.contains(next) ? x(next) : plot_width + plot_margin;
  if (!window_.contains(time) || x(time) + text_width(text.size() + 2) > end) return;
  lanes_ += fmt::format(R"(<text class="frame" x="{:.1f}" y="{}">{}</text>)", x(time) + 8, middle(),
                        text);
}

void Drawing::reach(TimeSpan span) {
  constexpr double hidden_by_mark = 8;
  if (x(span.until) - x(span.from) < hidden_by_mark) return;
  lanes_ += fmt::format(R"(<path class="reach" d="M{:.1f} {}H{:.1f}v-8"/>)", x(span.from),
                        middle() + 8, x(span.until));
}

void Drawing::remark(std::string_view text) {
  lanes_ += fmt::format(R"(<text class="none" x="6" y="{}">{}</text>)", middle(), markup(text));
}

void Drawing::band(TimeSpan span, std::string_view label) {
  if (!window_.contains(span.from)) return;
  bands_ += fmt::format(R"(<rect class="shadow" x="{:.1f}" y="{}" width="{:.1f}" height="100%"/>)",
                        x(span.from), plot_top - 4, std::max(x(span.until) - x(span.from), 3.0));
  const double half = text_width(label.size()) * 0.6;
  const double centre =
      std::clamp((x(span.from) + x(span.until)) / 2, half, plot_width + plot_margin - half);
  if (centre - half < band_labels_end_) return;
  band_labels_end_ = centre + half;
  bands_ +=
      fmt::format(R"(<text class="alarm" x="{:.1f}" y="11">{}</text>)", centre, markup(label));
}

void Drawing::open_link(std::string_view id, std::string_view style, std::string_view target) {
  lanes_ += fmt::format(R"(<a id="{}" class="{}" href="#{}">)", id, style, target);
}

void Drawing::close_link() { lanes_ += "</a>\n"; }

std::string Drawing::axis() const {
  const double decade = std::pow(10, std::floor(std::log10(length() / 10)));
  const double rough = length() / 10 / decade;
  const double step = decade * (rough > 5 ? 10 : rough > 2 ? 5 : 2);
  const double first = std::ceil(seconds(window_.from) / step);
  std::string svg;
  for (int i = 0; i <= 10 && (first + i) * step <= seconds(window_.until); ++i) {
    const double at = (first + i) * step;
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text class="time" x="{0:.1f}" y="{3}">{4:.10g} s</text>)",
        x(at), plot_top, bottom_ + 4, bottom_ + 16, at);
  }
  return svg;
}

std::string Drawing::finish(std::string_view title) const {
  constexpr std::size_t usual_label = 32;  // so that most figures of a page line up
  const double left = text_width(std::max(longest_label_, usual_label) + 2);
  return fmt::format(
      R"(<svg viewBox="{:.0f} 0 {:.0f} {}" role="group" aria-label="Timeline: {}">{}{}{}</svg>)",
      -left, left + plot_width + plot_margin, bottom_ + 26, markup(title), bands_, axis(), lanes_);
}

}  // namespace msnip::cli
