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
  bool start_over() override {
    if (forget) forget();
    return forget != nullptr;
  }

  std::function<void(const Packet&)> visit;
  std::function<void()> forget;  ///< if it is set, links that are found to be one are joined
  std::uint64_t patience = 0;    ///< which report of progress ends the reading; 0 for none
};

}  // namespace msnip::fuzz
