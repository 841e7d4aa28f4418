#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "msnip/wire/address.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip {

namespace detail {
/// What it takes to read an item besides its bytes. Not part of the interface.
struct ItemContext {
  Family family = Family::ipv4;
  std::uint8_t operation_option = 0;
  std::uint8_t range_option = 0;
  Revisions allowed;
};

/// Reads items from the front of `wire`, and removes them. It stops at a fault.
template <class T>
void take_items(Bytes& wire, const ItemContext& context, std::span<T> items);
}  // namespace detail

/// The repeated part of a message. Like a span it owns nothing: it views either the values that
/// it was built from, or the bytes that it was decoded from, which it parses as it is walked.
template <class T>
class List {
 public:
  class Iterator;

  List() = default;
  List(std::span<const T> values) : values_(values.data()), size_(values.size()) {}
  List(const std::vector<T>& values) : List(std::span(values)) {}
  List(std::vector<T>&&) = delete;
  /// For the decoder, which has checked that `wire` holds `size` items.
  List(Bytes wire, std::size_t size, detail::ItemContext context)
      : wire_(wire), size_(size), context_(context) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] Iterator begin() const { return Iterator(*this); }
  [[nodiscard]] std::default_sentinel_t end() const { return {}; }

  /// Replaces what `items` holds. Each item is parsed in place, which is faster than a walk.
  void copy_to(std::vector<T>& items) const {
    if (values_ != nullptr) return items.assign(values_, values_ + size_);
    items.resize(size_);
    Bytes rest = wire_;
    detail::take_items<T>(rest, context_, items);
  }

  friend bool operator==(const List& a, const List& b) {
    if (a.size_ != b.size_) return false;
    for (auto x = a.begin(), y = b.begin(); x != a.end(); ++x, ++y) {
      if (!(*x == *y)) return false;
    }
    return true;
  }

 private:
  const T* values_ = nullptr;
  Bytes wire_;
  std::size_t size_ = 0;
  detail::ItemContext context_;
};

template <class T>
class List<T>::Iterator {
 public:
  using value_type = T;
  using difference_type = std::ptrdiff_t;

  Iterator() = default;
  explicit Iterator(const List& list) : rest_(list) { load(); }

  const T& operator*() const { return item_; }
  const T* operator->() const { return &item_; }
  Iterator& operator++() {
    --rest_.size_;
    load();
    return *this;
  }
  void operator++(int) { ++*this; }
  bool operator==(std::default_sentinel_t /*end*/) const { return rest_.empty(); }

 private:
  void load() {
    if (rest_.empty()) return;
    if (rest_.values_ != nullptr) {
      item_ = *rest_.values_++;
    } else {
      detail::take_items<T>(rest_.wire_, rest_.context_, {&item_, 1});
    }
  }

  List rest_;
  T item_{};
};

}  // namespace msnip
