#include "replay/capture/open_file.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <memory>
#include <optional>
#include <thread>
#include <type_traits>
#include <utility>

#include "replay/capture/read_ahead.hpp"

namespace msnip {
namespace {

bool has_second_core() {
#ifdef __linux__
  cpu_set_t allowed{};
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed) > 1;
#endif
  return std::thread::hardware_concurrency() > 1;
}

/// Files are read, not mapped: one that shrinks under a mapping would end us with SIGBUS.
class OpenFile {
 public:
  OpenFile(const std::string& path, FileProgress progress) : progress_(std::move(progress)) {
    // A named pipe opens only once it has a writer.
    descriptor_ = patiently([&] {
      return path == "-" ? dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    });
#ifdef __linux__
    posix_fadvise(descriptor_, 0, 0, POSIX_FADV_SEQUENTIAL);
#endif
  }
  ~OpenFile() {
    ahead_.reset();
    close(descriptor_);
  }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  Bytes read() {
    constexpr std::uint64_t report_every = 2 << 20U;
    // After a short read the next may wait for long, so it is worth asking first.
    if (unreported_ >= report_every || ran_dry_) report();
    if (may_read_ahead_ && reading_dominates()) {
      may_read_ahead_ = false;
      if (is_regular() && has_second_core())
        ahead_.emplace(descriptor_, lseek(descriptor_, 0, SEEK_CUR));
    }
    Bytes bytes = read_ahead();
    if (bytes.empty()) bytes = read_now();
    unreported_ += bytes.size();
    ran_dry_ = bytes.size() < FileBlock::size;
    return bytes;
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// Where judging does, a second thread only adds traffic between the cores. Nor is one worth
  /// starting for a small file, or for a look at the start of a large one.
  [[nodiscard]] bool reading_dominates() const {
    constexpr std::uint64_t enough_reads = 8;
    return reads_ >= enough_reads && 3 * spent_reading_ > Clock::now() - opened_;
  }

  [[nodiscard]] bool is_regular() const {
    struct stat status{};
    return fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
  }

  Bytes read_ahead() {
    if (!ahead_) return {};
    const Bytes bytes = ahead_->next();
    if (bytes.empty()) ahead_.reset();
    patiently([&] { return lseek(descriptor_, std::ssize(bytes), SEEK_CUR); });
    return bytes;
  }

  Bytes read_now() {
    const auto start = Clock::now();
    const auto size =
        patiently([&] { return ::read(descriptor_, block_.bytes.data(), FileBlock::size); });
    ++reads_;
    spent_reading_ += Clock::now() - start;
    return Bytes(block_.bytes).first(static_cast<std::size_t>(size));
  }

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

  FileBlock block_;
  int descriptor_ = -1;
  FileProgress progress_;
  std::optional<ReadAhead> ahead_;
  bool may_read_ahead_ = true;
  Clock::time_point opened_ = Clock::now();
  Clock::duration spent_reading_{};
  std::uint64_t reads_ = 0;
  std::uint64_t unreported_ = 0;
  bool ran_dry_ = false;
};

}  // namespace

Input open_file(const std::string& path, FileProgress progress) {
  return Input(
      [file = std::make_shared<OpenFile>(path, std::move(progress))] { return file->read(); });
}

}  // namespace msnip
