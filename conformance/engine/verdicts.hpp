#pragma once

#include <functional>

#include "conformance/engine/ledger.hpp"

namespace msnip::conformance {

/// Picks devices by any of their addresses. Unset, it picks them all.
using Judged = std::function<bool(const Address&)>;

/// Fills in the findings, the excuses, and the verdicts of devices and rules. `spoken` is what the
/// capture's messages might be.
void add_verdicts(const Ledger& ledger, const Settings& settings, Revisions spoken,
                  const Judged& judged, Result& result);

}  // namespace msnip::conformance
