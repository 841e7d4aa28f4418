#pragma once

// Chooses what of a Timeline to draw.

#include <map>
#include <string>
#include <vector>

#include "cli/report/timeline.hpp"
#include "cli/report/wording.hpp"

namespace msnip::cli {

struct Figure {
  std::string title;
  const TimelineChannel* channel = nullptr;  ///< null for the findings that belong to no channel
  TimeSpan capture;
  TimeSpan window;  ///< the part of the capture that is drawn
  /// By the index of their finding among those shown.
  std::map<std::size_t, std::vector<Breach>> breaches;
  bool lapsed = false;  ///< whether a finding says that the source went dark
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

std::string figure_svg(const Figure& figure, std::size_t index,
                       const std::vector<ShownFinding>& findings, const CaptureSummary& capture);

}  // namespace msnip::cli
