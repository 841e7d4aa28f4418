#pragma once

#include "conformance/engine/ledger.hpp"

namespace msnip::conformance {

/// Fills in the findings, the excuses, and the verdicts of devices and rules. `spoken` is what the
/// capture's messages might be.
void add_verdicts(const Ledger& ledger, const Settings& settings, Revisions spoken, Result& result);

}  // namespace msnip::conformance
