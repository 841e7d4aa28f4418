#include "replay/live/child.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <sstream>
#include <system_error>
#include <thread>

#include "replay/live/interface_info.hpp"

namespace msnip::live {
namespace {

/// Returns only if it fails. The live commands have one thread, so it may allocate after a fork.
void become(std::vector<std::string>& command, std::vector<std::string>& variables, pid_t parent) {
  setpgid(0, 0);
  for (const int signal : {SIGINT, SIGTERM, SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_DFL);
  if (prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != parent) return;
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  // It must not inherit the right to send raw frames.
  const long most = std::min(sysconf(_SC_OPEN_MAX), 4096L);
  for (int each = STDERR_FILENO + 1; each < most; ++each) fcntl(each, F_SETFD, FD_CLOEXEC);
  for (std::string& variable : variables) putenv(variable.data());
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  execvp(words.front(), words.data());
}

}  // namespace

Child::Child(std::vector<std::string> command, std::vector<std::string> variables) {
  const auto failure = [&](int cause) {
    return std::system_error(cause, std::generic_category(), "cannot start " + command.front());
  };
  // The pipe closes when the program starts, and otherwise carries the reason.
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw failure(errno);
  const Descriptor reader(ends[0]);
  int cause = 0;
  {
    const Descriptor writer(ends[1]);
    const pid_t parent = getpid();
    pid_ = fork();
    if (pid_ < 0) throw failure(errno);
    if (pid_ == 0) {
      become(command, variables, parent);
      cause = errno;
      _exit(write(writer.get(), &cause, sizeof cause) < 0 ? 126 : 127);
    }
  }
  if (TEMP_FAILURE_RETRY(read(reader.get(), &cause, sizeof cause)) <= 0) return;
  waitpid(pid_, nullptr, 0);
  throw failure(cause);
}

Child::~Child() {
  end();
  while (!gone()) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

void Child::end() {
  if (ending()) return;
  kill_at_ = std::chrono::steady_clock::now() + grace;
  kill(-pid_, SIGTERM);
}

const std::optional<std::string>& Child::fate() {
  int status = 0;
  if (!fate_ && waitpid(pid_, &status, WNOHANG) != 0) {
    fate_ = WIFSIGNALED(status) ? fmt::format("was ended by signal {} ({})", WTERMSIG(status),
                                              strsignal(WTERMSIG(status)))
                                : fmt::format("exited with {}", WEXITSTATUS(status));
  }
  return fate_;
}

bool Child::gone() {
  const bool reaped = fate().has_value();
  if (!empty_) {
    const bool overdue = ending() && *kill_at_ <= std::chrono::steady_clock::now();
    empty_ = kill(-pid_, overdue ? SIGKILL : 0) != 0 || overdue;
  }
  return reaped && empty_;
}

bool is_program(const std::string& name) {
  const auto runs = [](const std::filesystem::path& path) {
    std::error_code ignored;
    return is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
  };
  if (name.find('/') != std::string::npos) return runs(name);
  const char* search_path = std::getenv("PATH");
  std::istringstream folders(search_path != nullptr ? search_path : "/bin:/usr/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (runs(std::filesystem::path(folder) / name)) return true;
  }
  return false;
}

}  // namespace msnip::live
