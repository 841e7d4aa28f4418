#pragma once

// Each message has one layout() function, which lists its fields in wire order. Given a Reader it
// decodes, and given a Writer it encodes, so no offset or width is written twice.

#include <optional>
#include <utility>

#include "msnip/wire/field.hpp"
#include "msnip/wire/list.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::wire {

/// How a length field counts: its value times `scale` is the bytes after it plus `bias`.
struct LengthUnit {
  std::size_t scale = 1;
  std::size_t bias = 0;
};

/// Reads fields in order. After the first fault it reads nothing more.
class Reader {
 public:
  static constexpr bool reading = true;

  Reader(Bytes bytes, const detail::ItemContext& item_context, FieldVisitor* visitor = nullptr)
      : context(item_context), bytes_(bytes), visitor_(visitor) {}

  detail::ItemContext context;
  std::optional<std::uint16_t> checksum_value;

  [[nodiscard]] std::size_t offset() const { return at_; }
  [[nodiscard]] Bytes unread() const { return bytes_.subspan(at_); }
  [[nodiscard]] std::uint64_t fields() const { return fields_; }
  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }

  // Inlined, each field's size is a constant.
  template <class N>
  [[gnu::always_inline]] void number(Field field, N& value, std::size_t size = sizeof(N)) {
    if (!need(field, size)) return;
    const auto read = static_cast<std::uint32_t>(big_endian(bytes_, at_, size));
    value = static_cast<N>(read);
    consume(field, size, read);
  }

  /// A field that only some layouts have: it is there if `value` is set.
  template <class N>
  void optional(Field field, std::optional<N>& value) {
    if (value) number(field, *value);
  }

  /// A count or a length, which a Writer takes from `actual` unless `value` is set.
  template <class N>
  void derived(Field field, std::optional<N>& value, std::size_t /*actual*/) {
    N read{};
    number(field, read);
    if (!fault_) value = read;
  }

  /// A field that the message does not keep.
  void fixed(Field field, std::uint32_t value, std::size_t size) { number(field, value, size); }

  void checksum() { derived(Field::checksum, checksum_value, 0); }

  void address(Field field, Address& value, Family family) {
    if (!need(field, address_size(family))) return;
    value = address_at(bytes_, at_, family);
    consume(field, address_size(family), value);
  }

  /// The first `size` bytes of an IPv4 address. Any beyond its own must be zero, as it cannot keep
  /// them.
  void partial_address(Field field, Address& value, std::size_t size) {
    if (!need(field, size)) return;
    for (std::size_t i = address_size(Family::ipv4); i < size; ++i) {
      if (bytes_[at_ + i] != 0) return reject(field);
    }
    value = Address::from_bytes(Family::ipv4, bytes_.subspan(at_, size));
    consume(field, size, value);
  }

  void bytes(Field field, Bytes& value, std::size_t size) {
    if (size == 0 || !need(field, size)) return;
    value = bytes_.subspan(at_, size);
    consume(field, size, value);
  }

  /// All that is left of the message, or of the enclosing block.
  void rest(Field field, Bytes& value) { bytes(field, value, unread().size()); }

  /// A length field, and the bytes that it covers, which `body` must read to their end.
  template <class N>
  void block(std::optional<N>& length, LengthUnit unit, const auto& body) {
    derived(Field::option_length, length, 0);
    const std::size_t size = std::max(length.value_or(0) * unit.scale, unit.bias) - unit.bias;
    if (!need(Field::option_data, size)) return;
    const Bytes whole = bytes_;
    bytes_ = whole.first(at_ + size);
    body();
    bytes_ = whole;
  }

  /// Exactly `count` items.
  template <class T>
  void list(Field item, List<T>& items, std::size_t count) {
    read_items(item, items, [&](std::size_t read) { return read < count; });
  }

  /// Items up to the end of the message.
  template <class T>
  void list_to_end(Field item, List<T>& items) {
    read_items(item, items, [&](std::size_t /*read*/) { return !unread().empty(); });
  }

  /// Items up to and including one whose first byte has the bit `mark`.
  template <class T>
  void list_to_mark(Field item, List<T>& items, std::uint8_t mark) {
    bool more = true;
    read_items(item, items, [&](std::size_t /*read*/) {
      return std::exchange(more, unread().empty() || (unread().front() & mark) == 0);
    });
  }

  /// As many whole items as follow. Bytes that are no item are no fault; they stay unread.
  template <class T>
  void list_while_whole(Field item, List<T>& items) {
    read_items(item, items, [&](std::size_t /*read*/) {
      Reader trial(unread(), context);
      T value{};
      layout(trial, value);
      return !trial.fault_;
    });
  }

  /// Stops at a field whose value leaves the rest unreadable.
  void reject(Field field) {
    if (!fault_) fault_ = Fault{field, at_, Fault::Cause::invalid};
  }

  /// Hands over what follows the last whole field or item.
  Bytes finish() {
    if (!fault_ && visitor_ != nullptr && !unread().empty()) {
      visitor_->field({Field::trailing, at_, unread().size(), unread()});
    }
    return unread();
  }

 private:
  [[gnu::always_inline]] bool need(Field field, std::size_t size) {
    if (!fault_ && bytes_.size() - at_ < size) fault_ = Fault{field, at_, Fault::Cause::too_short};
    return !fault_;
  }

  // Static, so that the Reader's address is never taken and its members can stay in registers.
  template <class V>
  [[gnu::cold, gnu::noinline]] static void tell(FieldVisitor& visitor, Field field,
                                                std::size_t offset, std::size_t size, V value) {
    visitor.field({field, offset, size, value});
  }

  [[gnu::always_inline]] void consume(Field field, std::size_t size, const auto& value) {
    if (visitor_ != nullptr) tell(*visitor_, field, at_, size, value);
    fields_ |= std::uint64_t{1} << static_cast<unsigned>(field);
    at_ += size;
  }

  template <class T>
  void read_items(Field item, List<T>& items, const auto& more) {
    const std::size_t first = at_;
    std::size_t count = 0;
    while (!fault_ && more(count)) {
      const std::size_t start = at_;
      const bool shown = visitor_ != nullptr && !unread().empty();
      if (shown) visitor_->enter(item, start);
      T value{};
      layout(*this, value);
      if (shown) visitor_->leave(at_);
      if (fault_) {
        at_ = start;
      } else {
        ++count;
      }
    }
    items = List<T>(bytes_.subspan(first, at_ - first), count, context);
  }

  Bytes bytes_;
  FieldVisitor* visitor_;
  std::size_t at_ = 0;
  std::uint64_t fields_ = 0;
  std::optional<Fault> fault_;
};

}  // namespace msnip::wire
