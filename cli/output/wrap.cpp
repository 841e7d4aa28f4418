#include "cli/output/wrap.hpp"

#include <algorithm>

namespace msnip::cli {

std::string wrap(std::string_view lead, std::string_view text) {
  constexpr std::size_t page_width = 100;
  const auto room = page_width - std::min(lead.size(), page_width / 2);
  std::string lines(lead);
  while (true) {
    auto end = std::min(text.find('\n'), text.size());
    if (end > room) {
      const auto space = text.rfind(' ', room);
      end = std::min(end, space != std::string_view::npos ? space : text.find(' '));
    }
    lines.append(text.substr(0, end)).push_back('\n');
    if (end + 1 >= text.size()) return lines;
    text.remove_prefix(end + 1);
    if (text.front() != '\n') lines.append(lead.size(), ' ');
  }
}

}  // namespace msnip::cli
