#pragma once

#include <algorithm>
#include <map>
#include <vector>

namespace msnip {

/// Gathers values into sets, where a set grows by everything that is united with a member.
template <class Value>
class DisjointSets {
 public:
  void unite(const Value& a, const Value& b) {
    const Value first = representative(a);
    const Value second = representative(b);
    parents_[first] = parents_[second] = std::min(first, second);
  }

  /// Whether it has been given to unite().
  [[nodiscard]] bool contains(const Value& value) const { return parents_.contains(value); }

  /// The least value of its set.
  Value representative(Value value) {
    for (auto at = parents_.find(value); at != parents_.end() && at->second != value;
         at = parents_.find(value)) {
      value = at->second = parents_.at(at->second);
    }
    return value;
  }

  /// Of all that was united, each in ascending order, by its representative.
  std::map<Value, std::vector<Value>> sets() {
    std::map<Value, std::vector<Value>> all;
    for (const auto& entry : parents_) all[representative(entry.first)].push_back(entry.first);
    return all;
  }

 private:
  std::map<Value, Value> parents_;
};

}  // namespace msnip
