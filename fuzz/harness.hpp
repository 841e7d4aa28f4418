#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include "msnip/wire/address.hpp"

namespace msnip::fuzz {

using Buffer = std::vector<std::uint8_t>;
using Seeds = std::set<Buffer>;

struct Harness {
  std::string_view name;
  /// Takes any bytes. Whatever it throws is a finding.
  void (*run)(Bytes input);
  /// Inputs to start from, made from the project's own captures and scenarios.
  Seeds (*seeds)();
};

std::span<const Harness> harnesses();

/// Throws std::logic_error, naming the promise, unless it `holds`.
void expect(bool holds, std::string_view promise);

// harnesses/
extern const Harness msnip_harness;
extern const Harness discovery_harness;
extern const Harness dwr_harness;
extern const Harness evidence_harness;
extern const Harness capture_harness;
extern const Harness files_harness;
extern const Harness frames_harness;
extern const Harness checker_harness;
extern const Harness profile_harness;
extern const Harness scenario_harness;
extern const Harness json_harness;

}  // namespace msnip::fuzz
