#pragma once

// How a frame with findings stands out in the packet list.

#include <string>

#include "dissector/analysis.hpp"
#include "dissector/wireshark.hpp"

namespace msnip::dissector {

struct RowMark {
  std::string text;  ///< such as "[report.holdtime] "; it goes first in the Info column
  Severity severity = Severity::note;
};

/// Names the frame's errors and warnings, and what was excused. Notes are no faults, and stay out.
RowMark row_mark(const FrameNotes* notes);

/// With `colour`, an error or a warning also colours the row, whatever the colouring rules say.
void mark_row(const RowMark& mark, bool colour, packet_info* pinfo);

}  // namespace msnip::dissector
