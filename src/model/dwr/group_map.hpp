#pragma once

#include <variant>
#include <vector>

#include "src/model/deadlines.hpp"
#include "src/model/dwr/content.hpp"

namespace msnip::dwr {

/// Groups and blocks of groups, each with a timer.
template <class Value>
class GroupMap : private TimedMap<Prefix, Value> {
  using Base = TimedMap<Prefix, Value>;

 public:
  using Base::entries, Base::erase, Base::find, Base::next_deadline, Base::size, Base::take_due;

  void set(const Prefix& groups, Time due, Value value = {}) {
    had_blocks_ |= !is_single(groups);
    Base::set(groups, due, std::move(value));
  }

  void expire(Time now) {
    while (take_due(now)) {
    }
  }

  /// The keys that lie inside `groups`.
  [[nodiscard]] std::vector<Prefix> within(const Prefix& groups) const {
    std::vector<Prefix> keys;
    for (auto at = entries().lower_bound(groups); inside(at, groups); ++at) {
      keys.push_back(at->first);
    }
    return keys;
  }

  /// The value of some key that shares a group with `groups`, or null.
  [[nodiscard]] const Value* overlap(const Prefix& groups) const {
    const auto key = overlapping_key(groups);
    return key ? find(*key) : nullptr;
  }

  void erase_within(const Prefix& groups) {
    for (const Prefix& key : within(groups)) erase(key);
  }

  /// Whether there were any.
  bool erase_overlaps(const Prefix& groups) {
    const std::size_t before = size();
    while (const auto key = overlapping_key(groups)) erase(*key);
    return size() < before;
  }

 private:
  [[nodiscard]] bool inside(auto at, const Prefix& groups) const {
    return at != entries().end() && groups.contains(at->first);
  }

  [[nodiscard]] std::optional<Prefix> overlapping_key(const Prefix& groups) const {
    if (const auto at = entries().lower_bound(groups); inside(at, groups)) return at->first;
    for (unsigned length = 0; had_blocks_ && length < groups.length(); ++length) {
      const auto wider = Prefix::make(groups.address(), length);
      if (find(*wider) != nullptr) return wider;
    }
    return std::nullopt;
  }

  bool had_blocks_ = false;
};

using GroupTimers = GroupMap<std::monostate>;

}  // namespace msnip::dwr
