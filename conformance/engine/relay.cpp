#include "conformance/engine/relay.hpp"

#include <csignal>
#include <system_error>

namespace msnip::conformance {

Relay::~Relay() {
  if (!worker_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  worker_.join();
}

void Relay::push(const Packet& packet, Protocol protocol) {
  constexpr std::size_t batch_packets = 2048;
  constexpr std::size_t batch_bytes = 256 << 10U;
  Batch& batch = batches_[filled_ % batches_.size()];
  batch.packets.emplace_back(packet, protocol);
  batch.payloads.insert(batch.payloads.end(), packet.payload.begin(), packet.payload.end());
  if (batch.packets.size() == batch_packets || batch.payloads.size() >= batch_bytes) hand_over();
}

void Relay::flush() {
  await_backlog(0);
  deliver(batches_[filled_ % batches_.size()]);
}

void Relay::hand_over() {
  try {
    if (!worker_.joinable()) worker_ = std::thread(&Relay::work, this);
  } catch (const std::system_error&) {
    return flush();  // no thread is to be had, and one will do
  }
  {
    const std::lock_guard lock(mutex_);
    ++filled_;
  }
  changed_.notify_all();
  await_backlog(batches_.size() - 1);
}

void Relay::await_backlog(std::size_t at_most) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return filled_ - delivered_ <= at_most || failure_; });
  if (failure_) std::rethrow_exception(failure_);
}

void Relay::work() {
  // A signal has to interrupt the thread that may be waiting for input.
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);

  std::unique_lock lock(mutex_);
  while (!failure_) {
    changed_.wait(lock, [&] { return delivered_ < filled_ || closing_; });
    if (closing_) return;
    lock.unlock();
    std::exception_ptr failure;
    try {
      deliver(batches_[delivered_ % batches_.size()]);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    failure_ = failure;
    ++delivered_;
    changed_.notify_all();
  }
}

void Relay::deliver(Batch& batch) const {
  Bytes payloads = batch.payloads;
  for (const auto& [packet, protocol] : batch.packets) {
    Packet own = packet;
    own.payload = payloads.first(packet.payload.size());
    payloads = payloads.subspan(packet.payload.size());
    receiver_(own, protocol);
  }
  batch.packets.clear();
  batch.payloads.clear();
}

}  // namespace msnip::conformance
