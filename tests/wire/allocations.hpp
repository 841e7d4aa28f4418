#pragma once

#include <cstddef>

namespace msnip {

/// How often this program has called operator new.
std::size_t allocations();

}  // namespace msnip
