#include "tests/cli/shell.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "tests/support/catch.hpp"

namespace msnip::cli {

Shell::Shell() {
  auto name = (std::filesystem::temp_directory_path() / "msnip-XXXXXX").string();
  REQUIRE(mkdtemp(name.data()) != nullptr);
  folder_ = name;
}

Shell::~Shell() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

Ran Shell::run(const std::string& script) const {
  write(".script", script);
  const auto command = fmt::format(
      R"(cd "{}" && PATH="{}:$PATH" PCAPS="{}/pcaps" bash .script </dev/null >.out 2>.err)",
      folder_.string(), MSNIP_BINARY_DIR, MSNIP_SOURCE_DIR);
  const int status = std::system(command.c_str());
  return {WEXITSTATUS(status), read(".out"), read(".err")};
}

std::string Shell::output(const std::string& script) const {
  const auto ran = run(script);
  INFO(script << "\n" << ran.out << ran.err);
  REQUIRE(ran.code == 0);
  return ran.out;
}

std::string Shell::refusal(const std::string& script) const {
  const auto ran = run(script);
  INFO(script << "\n" << ran.err);
  CHECK(ran.code == 2);
  CHECK(ran.out.empty());
  CHECK(occurrences(ran.err, "\n") == 1);
  return ran.err;
}

void Shell::write(const std::string& name, std::string_view bytes) const {
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
}

std::string Shell::read(const std::string& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(folder_ / name, std::ios::binary).rdbuf();
  return bytes.str();
}

void Shell::encode(const std::string& name, std::string_view lines) const {
  write(".lines", lines);
  output("msnip encode .lines -o " + name);
}

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) {
    ++count;
  }
  return count;
}

}  // namespace msnip::cli
