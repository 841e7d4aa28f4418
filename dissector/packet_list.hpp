#pragma once

// How a frame with findings stands out in the packet list.

#include "dissector/analysis.hpp"
#include "dissector/wireshark.hpp"

namespace msnip::dissector {

/// Puts the frame's errors, warnings and excuses first in the Info column, as in
/// "[report.holdtime] ". Notes are no faults, and stay out.
void label_row(const FrameNotes& notes, packet_info* pinfo);

/// An error or a warning colours the row, whatever the colouring rules say.
void colour_row(const FrameNotes& notes, packet_info* pinfo);

}  // namespace msnip::dissector
