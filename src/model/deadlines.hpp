#pragma once

#include <algorithm>
#include <initializer_list>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "msnip/wire/datagram.hpp"

namespace msnip {

constexpr std::optional<Time> earliest(std::initializer_list<std::optional<Time>> deadlines) {
  std::optional<Time> first;
  for (const std::optional<Time>& deadline : deadlines) {
    if (deadline && (!first || *deadline < *first)) first = deadline;
  }
  return first;
}

constexpr bool is_due(const std::optional<Time>& deadline, Time now) {
  return deadline && *deadline <= now;
}

/// A map whose entries each have a timer.
template <class Key, class Value>
class TimedMap {
 public:
  struct Entry {
    Time due;
    Value value;
  };

  void set(const Key& key, Time due, Value value) {
    erase(key);
    entries_.emplace(key, Entry{due, std::move(value)});
    order_.emplace(due, key);
  }

  /// The same, but a timer that is already running is never put off.
  void set_by(const Key& key, Time due, Value value) {
    const auto found = entries_.find(key);
    set(key, found == entries_.end() ? due : std::min(due, found->second.due), std::move(value));
  }

  void erase(const Key& key) {
    const auto found = entries_.find(key);
    if (found == entries_.end()) return;
    order_.erase({found->second.due, key});
    entries_.erase(found);
  }

  /// Removes and returns the entry that is due first, if it is due by `now`.
  std::optional<std::pair<Key, Value>> take_due(Time now) {
    if (!is_due(next_deadline(), now)) return std::nullopt;
    auto node = entries_.extract(order_.begin()->second);
    order_.erase(order_.begin());
    return std::pair(node.key(), std::move(node.mapped().value));
  }

  [[nodiscard]] const Value* find(const Key& key) const {
    const auto found = entries_.find(key);
    return found == entries_.end() ? nullptr : &found->second.value;
  }
  [[nodiscard]] const std::map<Key, Entry>& entries() const { return entries_; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::optional<Time> next_deadline() const {
    return order_.empty() ? std::nullopt : std::optional(order_.begin()->first);
  }

 private:
  std::map<Key, Entry> entries_;
  std::set<std::pair<Time, Key>> order_;
};

}  // namespace msnip
