#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "src/wire/big_endian.hpp"
#include "src/wire/reader.hpp"

namespace msnip::wire {

/// Appends fields in order. It mirrors Reader, which documents the members.
class Writer {
 public:
  static constexpr bool reading = false;

  explicit Writer(const detail::ItemContext& item_context) : context(item_context) {}

  detail::ItemContext context;
  std::vector<std::uint8_t> out;
  std::size_t checksum_offset = 0;

  template <class N>
  void number(Field field, const N& value, std::size_t size = sizeof(N)) {
    out.resize(out.size() + size);
    put(field, out.size() - size, static_cast<std::uint64_t>(value), size);
  }

  template <class N>
  void optional(Field field, const std::optional<N>& value) {
    if (value) number(field, *value);
  }

  template <class N>
  void derived(Field field, const std::optional<N>& value, std::size_t actual) {
    number(field, value ? std::size_t{*value} : actual, sizeof(N));
  }

  void fixed(Field field, std::uint32_t value, std::size_t size) { number(field, value, size); }

  void checksum() {
    checksum_offset = out.size();
    fixed(Field::checksum, 0, 2);
  }

  void address(Field field, const Address& value, Family family) {
    if (value.family() != family && !value.is_unspecified()) {
      refuse(field, value.to_string() + " is of the wrong IP family");
    }
    partial_address(field, value, address_size(family));
  }

  void partial_address(Field /*field*/, const Address& value, std::size_t size) {
    const auto whole = value.bytes();
    for (std::size_t i = 0; i < size; ++i) out.push_back(i < whole.size() ? whole.at(i) : 0);
  }

  void bytes(Field field, Bytes value, std::size_t /*size*/) { rest(field, value); }

  void rest(Field /*field*/, Bytes value) { out.insert(out.end(), value.begin(), value.end()); }

  template <class N>
  void block(const std::optional<N>& length, LengthUnit unit, const auto& body) {
    const std::size_t at = out.size();
    derived(Field::option_length, length, 0);
    body();
    if (length) return;
    const std::size_t size = out.size() - at - sizeof(N) + unit.bias;
    const std::size_t units = (size + unit.scale - 1) / unit.scale;
    out.resize(out.size() + units * unit.scale - size);
    put(Field::option_length, at, units, sizeof(N));
  }

  template <class T>
  void list(Field item, const List<T>& items, std::size_t /*count*/) {
    list_to_end(item, items);
  }

  template <class T>
  void list_to_end(Field /*item*/, const List<T>& items) {
    for (T value : items) layout(*this, value);
  }

  template <class T>
  void list_to_mark(Field item, const List<T>& items, std::uint8_t /*mark*/) {
    list_to_end(item, items);
  }

  template <class T>
  void list_while_whole(Field item, const List<T>& items) {
    list_to_end(item, items);
  }

  /// Overwrites a number that was written before.
  void put(Field field, std::size_t offset, std::uint64_t value, std::size_t size) {
    if (value >> (8 * size) != 0) {
      refuse(field, std::to_string(value) + " does not fit " + std::to_string(8 * size) + " bits");
    }
    put_big_endian(out, offset, size, value);
  }

 private:
  [[noreturn]] static void refuse(Field field, const std::string& why) {
    throw std::invalid_argument(std::string(name(field)) + ": " + why);
  }
};

}  // namespace msnip::wire
