#pragma once

#include <functional>
#include <span>

#include "cli/settings.hpp"
#include "msnip/conformance/rule.hpp"

namespace msnip::cli {

struct Setting {
  enum class Use : std::uint8_t { codec, judging, capture };
  struct Access {
    /// Takes all the values from one place: a profile, or the command line.
    std::function<void(Profile&, std::span<const Value>)> apply;
    /// Gives what apply() would read back.
    std::function<ShownSetting::Content(const Profile&)> show;
  };

  Use use;
  Option option;
  Access access;
};

std::span<const Setting> setting_table();

/// The rules that a pattern matches. If there is none, it throws an Error.
std::vector<const Rule*> rules_matching(const Value& pattern);

}  // namespace msnip::cli
