#pragma once

#include <cstdio>
#include <span>
#include <string>
#include <string_view>

namespace msnip::cli {

/// A file to write, or standard output for "-". Failures, such as a full disk, throw Error. When
/// the reader of a pipe has gone, the process ends quietly by SIGPIPE.
class Output {
 public:
  explicit Output(const std::string& path = "-");
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  void write(std::string_view text);
  /// Call it at the end too: only then is it known that everything was written.
  void flush();

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::FILE* file_;
};

void write_file(const std::string& path, std::string_view text);

/// Whether text for `path` goes to a terminal that wants colour.
bool wants_colour(const std::string& path);

/// Throws Error if `path` cannot be written, or is one of `inputs` under any name. In both, "-" is
/// the standard stream. It changes no file.
void check_output(const std::string& path, std::span<const std::string> inputs);

/// Throws Error if `path` is a capture, which text must not replace. Whoever writes anything but a
/// capture to a file that the user named calls it, and write_file() does.
void spare_capture(const std::string& path);

/// Prints one line on standard error, after "msnip: ".
void tell(std::string_view line);

}  // namespace msnip::cli
