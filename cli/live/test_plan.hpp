#pragma once

#include "cli/command.hpp"
#include "conformance/active/plan.hpp"
#include "replay/live/interface_info.hpp"

namespace msnip::cli {

/// What the arguments of `test` ask for, but for the addresses to borrow. Throws Error.
active::Plan read_plan(const Arguments& arguments);

/// Chooses the family and the addresses from the interface, where the user has not. Throws Error.
void place_plan(active::Plan& plan, const Arguments& arguments,
                const live::InterfaceInfo& interface);

/// Such as "192.0.2.192 to 192.0.2.240".
std::string borrowed_text(const active::Plan& plan);

}  // namespace msnip::cli
