#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace msnip::cli {

struct Ran {
  int code;
  std::string out;
  std::string err;
};

/// An empty folder in which to run the real command, as a user would.
class Shell {
 public:
  Shell();
  ~Shell();
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;

  /// Runs lines of bash, with msnip on the PATH and the sample captures in $PCAPS.
  Ran run(const std::string& script) const;
  /// What a script printed. It must succeed.
  std::string output(const std::string& script) const;
  /// The message of a script that must exit with 2 and print just one line, on standard error.
  [[nodiscard]] std::string refusal(const std::string& script) const;

  void write(const std::string& name, std::string_view bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  /// Makes a capture from JSON Lines.
  void encode(const std::string& name, std::string_view lines) const;

 private:
  std::filesystem::path folder_;
};

std::size_t occurrences(std::string_view text, std::string_view part);

}  // namespace msnip::cli
