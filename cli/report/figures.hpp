#pragma once

// Chooses what of a Timeline to draw.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/report/timeline.hpp"
#include "cli/report/wording.hpp"

namespace msnip::cli {

/// One of the frames that a finding lists.
struct FigureMark {
  Breach breach;
  bool here = true;  ///< false if it concerns the channel of another figure
};

/// A channel, a DWR domain, or else the findings of a link that belong to neither.
struct Figure {
  std::string title;
  TimeSpan capture;
  TimeSpan window;  ///< the part of the capture that is drawn
  LinkId link = 0;
  Address source;
  std::optional<Address> group;
  const TimelineChannel* channel = nullptr;
  const RouterLog::Domain* domain = nullptr;
  /// By the index of their finding among those shown.
  std::map<std::size_t, std::vector<FigureMark>> marks;
  bool lapsed = false;  ///< whether a finding says that a record of the channel ran out
};

struct Figures {
  std::vector<Figure> drawn;  ///< the worst first
  std::size_t channels_left_out = 0;
};

Figures choose_figures(const Timeline& timeline, const std::vector<ShownFinding>& findings,
                       const CaptureSummary& capture);

/// The ID of the element that shows a finding, and of its row in a figure.
std::string finding_anchor(std::size_t finding);
std::string row_anchor(std::size_t figure, std::size_t finding);

/// The drawing, and the words that explain it.
std::string figure_html(const Figure& figure, std::size_t index,
                        const std::vector<ShownFinding>& findings, const RunReport& report);

}  // namespace msnip::cli
