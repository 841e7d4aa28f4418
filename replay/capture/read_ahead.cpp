#include "replay/capture/read_ahead.hpp"

#include <unistd.h>

#include <system_error>
#include <utility>

namespace msnip {

ReadAhead::ReadAhead(int descriptor, off_t offset)
    : descriptor_(descriptor),
      offset_(offset),
      blocks_(std::make_unique_for_overwrite<std::array<FileBlock, slots>>()) {
  try {
    helper_ = std::thread([this] { help(); });
  } catch (const std::system_error&) {
    return;  // The caller then reads every block itself.
  }
}

ReadAhead::~ReadAhead() {
  {
    const Lock lock(mutex_);
    ending_ = true;
  }
  changed_.notify_all();
  if (helper_.joinable()) helper_.join();
}

Bytes ReadAhead::next() {
  Lock lock(mutex_);
  current_ = wanted_++;
  changed_.notify_all();
  State& state = states_[current_ % slots];
  while (state == State::pending) {
    if (has_room()) {
      read_one(lock);
    } else {
      changed_.wait(lock);
    }
  }
  const bool whole = std::exchange(state, State::pending) == State::whole;
  return whole ? Bytes((*blocks_)[current_ % slots].bytes) : Bytes();
}

void ReadAhead::read_one(Lock& lock) {
  const std::size_t index = begun_++;
  lock.unlock();
  const ssize_t size = pread(descriptor_, (*blocks_)[index % slots].bytes.data(), FileBlock::size,
                             offset_ + static_cast<off_t>(index * FileBlock::size));
  lock.lock();
  states_[index % slots] = std::cmp_equal(size, FileBlock::size) ? State::whole : State::lacking;
  changed_.notify_all();
}

void ReadAhead::help() {
  Lock lock(mutex_);
  while (!ending_) {
    if (has_room()) {
      read_one(lock);
    } else {
      changed_.wait(lock);
    }
  }
}

}  // namespace msnip
