#pragma once

#include <array>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "msnip/wire/codec.hpp"

namespace msnip::conformance {

/// Hands packets to a second thread in batches, so that a capture is read and judged at once. The
/// thread starts only when a batch of signalling fills, so a short capture never has one.
class Relay {
 public:
  using Receiver = std::function<void(const Packet&, Protocol)>;

  explicit Relay(Receiver receiver) : receiver_(std::move(receiver)) {}
  ~Relay();
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;

  /// This and flush() throw what the receiver threw.
  void push(const Packet& packet, Protocol protocol);
  /// Returns when the receiver has had every packet. Until the next push() it is not called.
  void flush();

 private:
  struct alignas(64) Batch {
    std::vector<std::pair<Packet, Protocol>> packets;
    std::vector<std::uint8_t> payloads;  // never grows past what it reserves, since packets view it
    std::size_t messages = 0;
  };

  static constexpr std::size_t low_water = 2;  // batches

  Batch& current() { return batches_[filled_ % batches_.size()]; }
  void hand_over();
  void await_backlog(std::size_t at_most);
  void work();
  void deliver(Batch& batch) const;

  Receiver receiver_;
  std::array<Batch, 8> batches_;  // a ring
  std::size_t filled_ = 0;
  std::size_t delivered_ = 0;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::mutex mutex_;  // for the four above
  std::condition_variable changed_;
  std::thread worker_;
};

}  // namespace msnip::conformance
