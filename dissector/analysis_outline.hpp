#pragma once

#include "dissector/outline.hpp"
#include "dissector/session.hpp"

namespace msnip::dissector {

/// The answers, states, findings and excuses that belong to a frame. Empty if there are none.
Outline outline_analysis(const Session& session, std::uint32_t number, Time time);

}  // namespace msnip::dissector
