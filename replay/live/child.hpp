#pragma once

#include <sys/types.h>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace msnip::live {

/// Another program, with whatever it starts in turn. It reads nothing, writes to our standard
/// error, and is sent SIGTERM if we are killed.
class Child {
 public:
  /// How long it has between SIGTERM and SIGKILL.
  static constexpr std::chrono::seconds grace{2};

  /// No shell reads `command`. `variables` are such as "NAME=value", and add to our environment.
  /// Throws std::system_error if it cannot be started.
  Child(std::vector<std::string> command, std::vector<std::string> variables);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  /// Ends it, and waits for that.
  ~Child();

  /// Begins to end it. Call gone() until it is.
  void end();
  [[nodiscard]] bool ending() const { return kill_at_.has_value(); }
  /// Such as "exited with 1", once the program itself has ended. It never blocks.
  const std::optional<std::string>& fate();
  bool gone();

 private:
  pid_t pid_ = 0;
  std::optional<std::string> fate_;
  std::optional<std::chrono::steady_clock::time_point> kill_at_;
  bool empty_ = false;  // nothing is left in its process group
};

/// Whether a Child would find a program to run under this name.
bool is_program(const std::string& name);

}  // namespace msnip::live
