#pragma once

#include <string>

#include "msnip/conformance/rule.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::conformance {

/// The citation that suits what a link speaks, or the message at fault if there is one.
std::string reference_for(const Rule& rule, Revisions spoken, const Message* message);

}  // namespace msnip::conformance
