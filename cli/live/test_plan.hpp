#pragma once

#include "cli/command.hpp"
#include "conformance/active/plan.hpp"
#include "replay/live/runner.hpp"

namespace msnip::cli {

/// The flags that only some suites take, each once.
std::vector<Option> suite_options();

/// What the arguments of `test` ask for, but for the links. Throws Error.
active::Plan read_plan(const Arguments& arguments);

/// One for each port of the tester.
std::vector<std::string> tested_interfaces(const Arguments& arguments);

/// Chooses the family and the addresses from the interfaces, where the user has not. Throws Error.
void place_plan(active::Plan& plan, const Arguments& arguments, const live::Runner& runner);

/// Such as "192.0.2.192 to 192.0.2.240".
std::string borrowed_text(const active::Plan& plan, Port port);

}  // namespace msnip::cli
