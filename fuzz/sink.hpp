#pragma once

#include <functional>
#include <utility>

#include "msnip/replay/capture.hpp"

namespace msnip::fuzz {

/// Hands each packet to a function.
struct Sink final : CaptureSink {
  explicit Sink(std::function<void(const Packet&)> visitor) : visit(std::move(visitor)) {}

  void packet(const Packet& packet) override { visit(packet); }
  bool progress(std::uint64_t /*bytes_read*/) override { return --patience != 0; }

  std::function<void(const Packet&)> visit;
  std::uint64_t patience = 0;  ///< which report of progress ends the reading; 0 for none
};

}  // namespace msnip::fuzz
