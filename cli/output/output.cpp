#include "cli/output/output.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>

#include "cli/error.hpp"
#include "cli/output/escape.hpp"

namespace msnip::cli {
namespace {

std::string output_name(const std::string& path) { return path == "-" ? "standard output" : path; }

[[noreturn]] void cannot_write(const std::string& name, int cause) {
  throw Error("cannot write " + name + ": " + std::strerror(cause));
}

std::optional<struct stat> status_of(const std::string& path, int standard_stream) {
  struct stat status{};
  const int failed = path == "-" ? fstat(standard_stream, &status) : stat(path.c_str(), &status);
  return failed != 0 ? std::nullopt : std::optional(status);
}

}  // namespace

Output::Output(const std::string& path)
    : name_(output_name(path)), file_(path == "-" ? stdout : std::fopen(path.c_str(), "wb")) {
  if (file_ == nullptr) fail();
}

Output::~Output() {
  if (file_ == stdout) {
    std::fflush(file_);
  } else {
    std::fclose(file_);
  }
}

void Output::write(std::string_view text) {
  if (!text.empty() && std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

void Output::flush() {
  if (std::fflush(file_) != 0) fail();
}

void Output::fail() const {
  const int cause = errno;
  if (cause == EPIPE) {  // whoever started us ignores the signal
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
  }
  cannot_write(name_, cause);
}

void write_file(const std::string& path, std::string_view text) {
  spare_capture(path);
  Output output(path);
  output.write(text);
  output.flush();
}

bool wants_colour(const std::string& path) {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return std::string_view(value != nullptr ? value : "");
  };
  return path == "-" && isatty(STDOUT_FILENO) != 0 && variable("NO_COLOR").empty() &&
         variable("TERM") != "dumb";
}

void check_output(const std::string& path, std::span<const std::string> inputs) {
  const auto output = status_of(path, STDOUT_FILENO);
  if (!output) {
    if (path.empty()) throw Error("the name of an output file is empty");
    if (errno != ENOENT) cannot_write(output_name(path), errno);
    const auto folder = std::filesystem::path(path).parent_path() / ".";
    if (access(folder.c_str(), W_OK) != 0) cannot_write(path, errno);
    return;
  }
  if (S_ISDIR(output->st_mode)) cannot_write(path, EISDIR);
  if (path != "-" && access(path.c_str(), W_OK) != 0) cannot_write(path, errno);
  if (!S_ISREG(output->st_mode)) return;
  for (const auto& name : inputs) {
    const auto input = status_of(name, STDIN_FILENO);
    if (input && input->st_dev == output->st_dev && input->st_ino == output->st_ino) {
      throw Error(output_name(path) + " is also an input, and will not be overwritten");
    }
  }
}

void spare_capture(const std::string& path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return;
  // Captures come in many formats, compressed or behind other text, but none of them is text.
  std::string start(std::size_t{1} << 20U, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  const auto is_binary = [](unsigned char byte) { return byte < '\a'; };
  if (std::ranges::none_of(start, is_binary)) return;
  throw Error(path + " holds a capture or other binary data, and will not be overwritten by a " +
              "report; give --output a name of its own, such as report.html");
}

void tell(std::string_view line) {
  std::fputs(("msnip: " + printable(line) + "\n").c_str(), stderr);
}

}  // namespace msnip::cli
