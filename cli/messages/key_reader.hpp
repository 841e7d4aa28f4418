#pragma once

#include <memory>
#include <type_traits>
#include <vector>

#include "cli/input/value.hpp"
#include "cli/messages/message_keys.hpp"

namespace msnip::cli {

/// From pairs of hexadecimal digits, with any spaces or colons between them.
std::vector<std::uint8_t> hex_bytes(const Value& value);

/// Owns the lists and bytes that a message views.
using Storage = std::vector<std::shared_ptr<const void>>;

/// Fills a message from a table. message_keys.hpp describes the members.
class KeyReader {
 public:
  static constexpr bool reading = true;

  KeyReader(Table& table, Storage& storage) : table_(table), storage_(storage) {}

  void field(std::string_view key, auto& member) {
    if (const auto* value = table_.find(key)) read(*value, member);
  }
  void required(std::string_view key, auto& member) { read(table_.at(key), member); }
  void unusual(std::string_view key, auto& member) { field(key, member); }
  void nullable(std::string_view key, auto& member) { field(key, member); }
  void derived(std::string_view key, auto& member, std::size_t /*usual*/ = 0) {
    field(key, member);
  }

  template <class T>
  void named(std::string_view key, T& member, Names names) {
    const auto* const value = table_.find(key);
    if (value == nullptr) return;
    member = static_cast<T>(value->is_string() ? index_of(*value, names)
                                               : value->integer<std::underlying_type_t<T>>());
  }
  template <class T>
  void one_of(std::string_view key, T& member, Names names) {
    if (const auto* value = table_.find(key)) member = static_cast<T>(index_of(*value, names));
  }

  template <class T>
  void list(std::string_view key, List<T>& member) {
    std::vector<T> items;
    for (const auto& value : table_.list(key)) read(value, items.emplace_back());
    member = keep(std::move(items));
  }

 private:
  static std::size_t index_of(const Value& value, Names names);

  template <class T>
  const std::vector<T>& keep(std::vector<T> items) {
    const auto kept = std::make_shared<std::vector<T>>(std::move(items));
    storage_.push_back(kept);
    return *kept;
  }

  template <class T>
  void read(const Value& value, std::optional<T>& member) {
    member.reset();
    if (!value.is_null()) read(value, member.emplace());
  }

  template <class T>
  void read(const Value& value, T& member) {
    if constexpr (std::same_as<T, bool>) {
      member = value.boolean();
    } else if constexpr (std::unsigned_integral<T>) {
      member = value.integer<T>();
    } else if constexpr (std::same_as<T, Address>) {
      member = value.address();
    } else if constexpr (std::same_as<T, Bytes>) {
      member = keep(hex_bytes(value));
    } else {
      value.table([&](Table& table) {
        KeyReader inner(table, storage_);
        keys(inner, member);
      });
    }
  }

  Table& table_;
  Storage& storage_;
};

}  // namespace msnip::cli
