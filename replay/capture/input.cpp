#include "replay/capture/input.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>

namespace msnip {
namespace {

/// Files are read, not mapped: one that shrinks under a mapping would end us with SIGBUS.
class OpenFile {
 public:
  OpenFile(const std::string& path, Input::Progress progress) : progress_(std::move(progress)) {
    // A named pipe opens only once it has a writer.
    descriptor_ = patiently([&] {
      return path == "-" ? dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    });
    posix_fadvise(descriptor_, 0, 0, POSIX_FADV_SEQUENTIAL);
  }
  ~OpenFile() { close(descriptor_); }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  std::size_t read(std::span<std::uint8_t> buffer) {
    constexpr std::uint64_t report_every = 2 << 20U;
    // After a short read the next may wait for long, so it is worth asking first.
    if (unreported_ >= report_every || ran_dry_) report();
    const auto size = static_cast<std::size_t>(
        patiently([&] { return ::read(descriptor_, buffer.data(), buffer.size()); }));
    unreported_ += size;
    ran_dry_ = size < buffer.size();
    return size;
  }

 private:
  /// Makes a system call again after a signal, if whoever watches still wants it.
  template <class Call>
  std::invoke_result_t<Call> patiently(const Call& call) {
    for (;; report()) {
      if (const auto result = call(); result >= 0) return result;
      if (errno != EINTR) throw Unreadable(std::strerror(errno));
    }
  }

  void report() {
    if (progress_ && !progress_(std::exchange(unreported_, 0))) throw Interrupted();
  }

  int descriptor_ = -1;
  Input::Progress progress_;
  std::uint64_t unreported_ = 0;
  bool ran_dry_ = false;
};

}  // namespace

Input Input::open(const std::string& path, Progress progress) {
  return Input([file = std::make_shared<OpenFile>(path, std::move(progress))](
                   std::span<std::uint8_t> buffer) { return file->read(buffer); });
}

bool Input::starts_with(std::string_view magic) {
  const Bytes next = peek(magic.size());
  return next.size() >= magic.size() && std::memcmp(next.data(), magic.data(), magic.size()) == 0;
}

bool Input::skip(std::size_t size) {
  while (size > 0) {
    const std::size_t step = std::min(size, peek(1).size());
    if (step == 0) return false;
    consume(step);
    size -= step;
  }
  return true;
}

void Input::refill(std::size_t size) {
  // Small enough that the kernel's copy is still in the processor's cache when it is parsed.
  constexpr std::size_t read_size = 256 << 10U;
  if (!read_) return;
  std::size_t have = window_.size();
  if (have > 0) std::memmove(buffer_.data(), window_.data(), have);
  if (buffer_.size() < size + read_size) buffer_.resize(size + read_size);
  window_ = Bytes(buffer_).first(have);
  while (have < size && read_) {
    const std::size_t got = read_(std::span(buffer_).subspan(have, read_size));
    if (got == 0) read_ = nullptr;
    have += got;
    window_ = Bytes(buffer_).first(have);
  }
}

}  // namespace msnip
