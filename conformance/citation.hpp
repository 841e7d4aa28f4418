#pragma once

#include <string>

#include "msnip/conformance/rule.hpp"

namespace msnip::conformance {

/// Such as &Rule::Sections::rfc4286.
using Document = std::string_view Rule::Sections::*;

/// Cites `preferred` if it asks for the rule, and else the document that suits what a link speaks.
std::string reference_for(const Rule& rule, Revisions spoken, Document preferred);

}  // namespace msnip::conformance
