#include "cli/input/json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"

namespace msnip::cli {
namespace {

/// Builds a Value from the events of nlohmann's parser, whose interface names the members.
class ValueBuilder {
 public:
  explicit ValueBuilder(const std::string& place) : place_(place) {}

  Value take() { return std::move(open_.front().items.front()); }

  bool null() { return add({}); }
  bool boolean(bool truth) { return add(truth); }
  bool number_integer(std::int64_t number) { return add(number); }
  bool number_unsigned(std::uint64_t number) {
    return number > INT64_MAX ? add(static_cast<double>(number))
                              : add(static_cast<std::int64_t>(number));
  }
  bool number_float(double number, const std::string& /*text*/) { return add(number); }
  bool string(std::string& text) { return add(std::move(text)); }
  bool binary(nlohmann::json::binary_t& /*bytes*/) { return null(); }

  bool start_object(std::size_t /*size*/) { return open(""); }
  bool start_array(std::size_t /*size*/) { return open(open_.back().key); }
  bool end_object() { return add(Value::Members{close()}); }
  bool end_array() { return add(Value::Array{close()}); }

  bool key(std::string& name) {
    constexpr std::size_t most_keys = 64;
    constexpr std::size_t longest_key = 256;
    auto& [next_key, items] = open_.back();
    if (items.size() == most_keys) fail("an object has too many keys");
    if (name.size() > longest_key) fail("the key " + quote(name) + " is too long");
    if (std::ranges::find(items, name, &Value::key) != items.end()) {
      fail("the key " + quote(name) + " appears twice");
    }
    next_key = std::move(name);
    return true;
  }

  bool parse_error(std::size_t column, const std::string& /*token*/, const std::exception& error) {
    std::string_view cause = error.what();
    const auto dash = cause.find(" - ");
    cause.remove_prefix(dash == std::string_view::npos ? cause.find("] ") + 2 : dash + 3);
    fail(fmt::format("not one JSON object on one line: at column {}, {}", column,
                     cause.substr(0, std::min<std::size_t>(cause.find("; last read"), 100))));
  }

 private:
  struct Container {
    std::string key;  ///< of the next item
    std::vector<Value> items;
  };

  [[noreturn]] void fail(const std::string& problem) const { throw Error(place_ + ": " + problem); }

  bool add(Value::Content content) {
    constexpr std::size_t most_values = 250'000;
    if (++values_ > most_values) fail(fmt::format("there are over {} values", most_values));
    open_.back().items.emplace_back(place_, open_.back().key, std::move(content));
    return true;
  }

  bool open(std::string key) {
    constexpr std::size_t deepest = 16;
    if (open_.size() > deepest) fail("values are nested too deeply");
    open_.push_back({std::move(key)});
    return true;
  }

  std::vector<Value> close() {
    auto items = std::move(open_.back().items);
    open_.pop_back();
    return items;
  }

  const std::string& place_;
  std::vector<Container> open_{1};
  std::size_t values_ = 0;
};

}  // namespace

Value parse_json(std::string_view text, const std::string& place) {
  ValueBuilder builder(place);
  nlohmann::json::sax_parse(text, &builder);
  return builder.take();
}

}  // namespace msnip::cli
