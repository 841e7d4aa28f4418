#pragma once

#include <cstdint>

namespace msnip::active {

enum class Outcome : std::uint8_t { pass, fail, inconclusive, not_applicable };

}  // namespace msnip::active
