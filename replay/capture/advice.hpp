#pragma once

// Files that are no pcap or pcapng, or are that no longer: what they are, and what to do about it.

#include <cstdint>
#include <stdexcept>
#include <string>

#include "replay/capture/input.hpp"

namespace msnip {

/// A file began as pcap, but what follows shows that its records have been misread.
struct Mangled : std::runtime_error {
  enum class Cause : std::uint8_t { line_ends, text_inside, old_variant };

  explicit Mangled(Cause found) : std::runtime_error("the file is mangled"), cause(found) {}

  Cause cause;
};

/// `name` is how a command would name the file.
std::string advice(Mangled::Cause cause, const std::string& name);
/// For an input that does not begin as a capture.
std::string advice(Input& input, const std::string& name);

}  // namespace msnip
