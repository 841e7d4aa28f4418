#pragma once

#include "replay/capture/input.hpp"

namespace msnip {

/// Whether its content is gzip, zstd, lz4, xz or bzip2.
bool is_compressed(Input& input);

/// What `input` expands to if it is compressed; otherwise itself. Reading the result throws
/// CutShort, Corrupt, and CaptureLimit at a decompression bomb.
Input decompressed(Input input);

/// Throws Corrupt, saying that compressed data is damaged.
[[noreturn]] void throw_corrupt(const char* cause);

}  // namespace msnip
