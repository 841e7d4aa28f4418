#pragma once

#include <optional>

#include "cli/input/text_file.hpp"
#include "replay/sim/scenario.hpp"

namespace msnip::cli {

/// Reads a scenario's TOML. `draft` takes the place of the file's top-level one. Throws Error for
/// any mistake, so that only a limit can stop what it returns from running.
sim::Scenario read_scenario(TextFile file, std::optional<Revision> draft = std::nullopt);

}  // namespace msnip::cli
