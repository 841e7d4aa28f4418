// fill_template TEMPLATE OUTPUT: copies a template, and replaces each line that ends in a marker
// with text from the command table.

#include <stdexcept>

#include "cli/input/text_file.hpp"
#include "cli/manual/completion.hpp"
#include "cli/manual/man_page.hpp"
#include "cli/output/output.hpp"

namespace msnip::cli {
namespace {

std::string filled(const std::string& line) {
  if (line.ends_with("@TITLE@")) return man_title();
  if (line.ends_with("@COMMANDS@")) return man_commands();
  if (line.ends_with("@PLACES@")) return completion_places();
  return line + "\n";
}

}  // namespace
}  // namespace msnip::cli

int main(int argc, char** argv) try {
  using namespace msnip::cli;
  if (argc != 3) throw std::invalid_argument("usage: fill_template TEMPLATE OUTPUT");
  TextFile source(argv[1]);
  std::string text;
  while (const auto line = source.line()) text += filled(*line);
  write_file(argv[2], text);
} catch (const std::exception& error) {
  msnip::cli::tell(error.what());
  return 1;
}
