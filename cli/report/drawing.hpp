#pragma once

// Lanes over a time axis, in SVG. It knows no protocol, and escapes all the text that it is given.

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "cli/report/track.hpp"
#include "msnip/replay/capture.hpp"

namespace msnip::cli {

enum class Shape : std::uint8_t { tick, up, down, diamond };

/// A `style` is one or more classes of html_style.
class Drawing {
 public:
  /// `window` is the part of the capture that is drawn. Times count from `start`.
  Drawing(TimeSpan window, Time start, const CaptureSummary& capture);

  /// Starts a lane below the others. What follows is drawn in it.
  void lane(std::string_view label, double height = 24);
  /// `label` stands inside if it fits, and `what` shows under the pointer.
  void bar(std::string_view style, TimeSpan span, std::string_view label, std::string_view what);
  void mark(std::string_view style, Shape shape, Time time, FrameNumber frame,
            std::string_view what);
  /// Writes a frame's number beside its mark, unless `next` leaves no room.
  void number(FrameNumber frame, Time time, Time next);
  /// A thin line from a mark to a later time.
  void reach(TimeSpan span);
  /// Stands in a lane that is empty.
  void remark(std::string_view text);
  /// Goes through all lanes, with its label above them.
  void band(TimeSpan span, std::string_view label);

  /// The lanes between these two make one link.
  void open_link(std::string_view id, std::string_view style, std::string_view target);
  void close_link();

  [[nodiscard]] const TimeSpan& window() const { return window_; }
  [[nodiscard]] std::string finish(std::string_view title) const;

 private:
  [[nodiscard]] double seconds(Time time) const;
  [[nodiscard]] double length() const;
  [[nodiscard]] double x(double at) const;
  [[nodiscard]] double x(Time time) const { return x(seconds(time)); }
  [[nodiscard]] double middle() const { return (top_ + bottom_) / 2; }
  [[nodiscard]] std::string axis() const;

  TimeSpan window_;
  Time start_;
  const CaptureSummary& capture_;
  std::string lanes_;
  std::string bands_;
  std::map<std::string, unsigned> labels_;
  std::size_t longest_label_ = 0;
  double band_labels_end_ = 0;
  double top_;
  double bottom_;
};

}  // namespace msnip::cli
