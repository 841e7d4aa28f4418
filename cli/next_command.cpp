#include "cli/next_command.hpp"

#include <algorithm>

#include "cli/output/escape.hpp"
#include "cli/report/wording.hpp"
#include "src/wire/protocol_names.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {

std::optional<std::string> next_command(const Arguments& arguments, std::span<const Option> options,
                                        const Settings& settings, const Result& result) {
  if (result.verdict != Verdict::nothing_to_judge) return std::nullopt;
  std::vector<std::string_view> unasked;
  for (const auto& count : message_counts(result.messages)) {
    if (count.frames > 0 && std::ranges::count(judged_protocols, count.protocol) > 0 &&
        std::ranges::count(settings.protocols, count.protocol) == 0) {
      unasked.push_back(protocol_name(count.protocol));
    }
  }
  if (unasked.empty()) return std::nullopt;

  auto command = fmt::format("msnip check --protocol {}", fmt::join(unasked, ","));
  // A selection, which may be a profile's, was made among the rules of other protocols.
  if (!settings.select.empty()) command += " --select '*'";
  for (const auto& [name, value] : arguments.options) {
    if (name == "protocol" || name == "select") continue;
    command += " --" + name;
    const bool is_switch = std::ranges::find(options, name, &Option::name)->value.empty();
    if (!is_switch) command += " " + shell_word(value.string());
  }
  const auto looks_like_flag = [](const auto& file) { return file.size() > 1 && file[0] == '-'; };
  if (std::ranges::any_of(arguments.operands, looks_like_flag)) command += " --";
  for (const auto& file : arguments.operands) command += " " + shell_word(file);
  return command;
}

}  // namespace msnip::cli
