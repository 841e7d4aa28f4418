#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "msnip/wire/datagram.hpp"

namespace msnip::cli {

/// Seconds, exact to the microsecond, such as "60" or "0.25".
std::string decimal_seconds(Duration duration);

/// Writes JSON as it goes, with keys in the order given.
class JsonWriter {
 public:
  /// The members of containers up to `open_depth` deep each get a line.
  explicit JsonWriter(std::size_t open_depth = 0) : open_depth_(open_depth) {}

  JsonWriter& key(std::string_view name);

  void null() { literal("null"); }
  void value(std::string_view text);
  void value(const Address& address) { value(address.to_string()); }
  void value(Duration duration) { literal(decimal_seconds(duration)); }
  void value(Time time) { value(time.time_since_epoch()); }
  void value(std::unsigned_integral auto number) {
    if constexpr (std::same_as<decltype(number), bool>) {
      literal(number ? "true" : "false");
    } else {
      literal(std::to_string(number));
    }
  }

  void member(std::string_view name, const auto& content) { key(name).value(content); }
  /// Leaves the key out if there is no value.
  template <class T>
  void member(std::string_view name, const std::optional<T>& content) {
    if (content) member(name, *content);
  }

  void object(const auto& write_members) {
    open('{');
    write_members();
    close('}');
  }
  void array(const auto& items, const auto& write_item) {
    open('[');
    for (const auto& item : items) write_item(item);
    close(']');
  }
  void array(const auto& items) {
    array(items, [&](const auto& item) { value(item); });
  }
  /// An array with an object for each item.
  void objects(const auto& items, const auto& write_members) {
    array(items, [&](const auto& item) { object([&] { write_members(item); }); });
  }

  /// All that was written, and a newline.
  std::string finish() { return std::move(text_ += '\n'); }

 private:
  enum class After : std::uint8_t { opening, key, value };

  void literal(std::string_view text);
  void open(char bracket);
  void close(char bracket);
  void new_line();

  std::string text_;
  std::size_t open_depth_;
  std::size_t depth_ = 0;
  After after_ = After::key;
};

}  // namespace msnip::cli
