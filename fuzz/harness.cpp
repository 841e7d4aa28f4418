#include "fuzz/harness.hpp"

#include <array>
#include <stdexcept>
#include <string>

namespace msnip::fuzz {

std::span<const Harness> harnesses() {
  static const std::array all{msnip_harness,   discovery_harness, dwr_harness,    evidence_harness,
                              capture_harness, files_harness,     frames_harness, checker_harness,
                              profile_harness, scenario_harness,  json_harness};
  return all;
}

void expect(bool holds, std::string_view promise) {
  if (!holds) throw std::logic_error("broken promise: " + std::string(promise));
}

}  // namespace msnip::fuzz
