#pragma once

// What the user wrote, in a TOML file, a JSON line or a flag. One set of getters reads all three,
// and each throws an Error that gives the file, the line and the key.

#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip::cli {

class Table;

/// The parts between the separators, without the spaces around them.
std::vector<std::string> split_words(std::string_view text, char separator);

class Value {
 public:
  /// Text from the command line, which is whatever type is asked of it.
  struct Word {
    std::string text;
  };
  struct Array {
    std::vector<Value> items;
  };
  struct Members {
    std::vector<Value> items;  ///< in the order of the file
  };
  /// std::monostate is JSON's null, or a TOML date.
  using Content =
      std::variant<std::monostate, bool, std::int64_t, double, std::string, Word, Array, Members>;

  /// `place` is such as "lab.toml:3". An item of an array has the array's key.
  Value(std::string place, std::string key, Content content);
  static Value word(std::string flag, std::string text);

  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] bool is_null() const;
  [[nodiscard]] bool is_string() const;

  [[nodiscard]] bool boolean() const;
  /// A string may hold one too, in decimal or after "0x".
  [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const;
  /// Any value that T can hold.
  template <std::unsigned_integral T>
  [[nodiscard]] T integer() const {
    return static_cast<T>(integer(0, std::numeric_limits<T>::max() & INT64_MAX));
  }
  [[nodiscard]] double number(double least, double most) const;
  [[nodiscard]] const std::string& string() const;
  /// The index of the string among `names`.
  std::size_t choice(std::span<const std::string> names) const;
  /// "250ms", "60s", "2m", "1h", or a number of seconds. From zero to a year.
  [[nodiscard]] Duration duration() const;
  /// A duration above zero.
  [[nodiscard]] Duration interval() const;
  [[nodiscard]] Address address() const;
  [[nodiscard]] Prefix prefix() const;
  /// A prefix(), or one for each scope if an x stands for it, as in "ff3x::/32".
  [[nodiscard]] std::vector<Prefix> prefixes() const;
  /// "magma-06", "draft-ietf-magma-msnip-06" or "06".
  [[nodiscard]] Revision revision() const;

  /// The items of an array. A Word is split at commas, and anything else is a list of one.
  [[nodiscard]] std::vector<Value> list() const;
  /// Hands a table to `read`, then refuses any key that `read` did not ask for.
  void table(const std::function<void(Table&)>& read) const;

  /// Throws an Error such as "lab.toml:3: robustness: `problem`".
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  friend class Table;

  [[nodiscard]] const std::string* text() const;
  [[noreturn]] void expected(std::string_view what) const;

  std::string place_;
  std::string key_;
  Content content_;
};

/// A table that is being read. Ask for every key that is valid, so that the nearest can be named.
class Table {
 public:
  /// Null if the key is absent.
  const Value* find(std::string_view key);
  /// For a key that is required.
  const Value& at(std::string_view key);
  /// The list() under a key, or none if it is absent.
  std::vector<Value> list(std::string_view key);

  /// Reads the format's version, which is 1 when absent, and refuses any other.
  void check_version(std::string_view key);

  [[noreturn]] void fail(std::string_view problem) const { whole_.fail(problem); }

 private:
  friend class Value;

  Table(const Value& whole, std::span<const Value> members) : whole_(whole), members_(members) {}
  [[nodiscard]] bool was_asked(const Value& member) const;
  [[noreturn]] void refuse(const Value& member) const;

  const Value& whole_;
  std::span<const Value> members_;
  std::vector<std::string> asked_;
};

}  // namespace msnip::cli
