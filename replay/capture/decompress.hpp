#pragma once

#include "replay/capture/input.hpp"

namespace msnip {

/// What `input` expands to if its content is gzip, zstd, lz4, xz or bzip2; otherwise itself.
/// Reading the result throws Unreadable at damage, and CaptureLimit at a decompression bomb.
Input decompressed(Input input);

}  // namespace msnip
