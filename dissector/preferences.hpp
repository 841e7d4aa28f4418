#pragma once

#include "msnip/conformance/settings.hpp"
#include "msnip/replay/capture.hpp"

namespace msnip::dissector {

struct Preferences {
  bool analyse = true;
  bool colour = true;
  Settings settings;
  CaptureOptions capture;
};

/// `changed` is called after the user has changed any.
void register_preferences(void (*changed)());

/// A value that cannot be used has been reported to the user, and is left at its default.
const Preferences& preferences();

}  // namespace msnip::dissector
