#include "cli/command.hpp"

#include <algorithm>

namespace msnip::cli {

const Value* Arguments::find(std::string_view name) const {
  const auto found = std::ranges::find(options.rbegin(), options.rend(), name, &Given::name);
  return found == options.rend() ? nullptr : &found->value;
}

std::vector<Value> Arguments::all(std::string_view name) const {
  std::vector<Value> values;
  for (const auto& option : options) {
    if (option.name == name) values.push_back(option.value);
  }
  return values;
}

std::vector<Value> Arguments::items(std::string_view name) const {
  std::vector<Value> found;
  for (const Value& value : all(name)) {
    for (const Value& item : value.list()) found.push_back(item);
  }
  return found;
}

std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace msnip::cli
