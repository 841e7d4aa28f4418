#include "conformance/engine/relay.hpp"

#include <algorithm>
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
  constexpr std::size_t batch_bytes = 128 << 10U;
  if (current().payloads.size() + packet.payload.size() > batch_bytes) hand_over();
  Batch& batch = current();
  if (batch.payloads.empty()) batch.payloads.reserve(std::max(batch_bytes, packet.payload.size()));
  batch.payloads.insert(batch.payloads.end(), packet.payload.begin(), packet.payload.end());
  batch.packets.emplace_back(packet, protocol).first.payload =
      Bytes(batch.payloads).last(packet.payload.size());
  batch.messages += protocol == Protocol::other ? 0 : 1;
  if (batch.packets.size() == batch_packets) hand_over();
}

void Relay::flush() {
  await_backlog(0);
  deliver(current());
}

void Relay::hand_over() {
  // Data is judged in less time than it takes to move it to another core.
  if (2 * current().messages <= current().packets.size()) return flush();
  try {
    if (!worker_.joinable()) worker_ = std::thread(&Relay::work, this);
  } catch (const std::system_error&) {
    return flush();  // no thread is to be had, and one will do
  }
  std::unique_lock lock(mutex_);
  const bool full = ++filled_ - delivered_ == batches_.size();
  lock.unlock();
  changed_.notify_all();
  if (full) await_backlog(low_water);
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
    const std::size_t backlog = filled_ - ++delivered_;
    // Waking the other thread costs this one time, so it is done only where the other may go on.
    if (backlog == low_water || backlog == 0 || failure_) changed_.notify_all();
  }
}

void Relay::deliver(Batch& batch) const {
  constexpr std::size_t lookahead = 6;
  for (std::size_t i = 0; i < batch.packets.size(); ++i) {
    // The batch lies in the other core's cache.
    if (i + 2 * lookahead < batch.packets.size()) {
      __builtin_prefetch(&batch.packets[i + 2 * lookahead].first);
      __builtin_prefetch(&batch.packets[i + 2 * lookahead].first.time);
      __builtin_prefetch(batch.packets[i + lookahead].first.payload.data());
    }
    receiver_(batch.packets[i].first, batch.packets[i].second);
  }
  batch.messages = 0;
  batch.packets.clear();
  batch.payloads.clear();
}

}  // namespace msnip::conformance
