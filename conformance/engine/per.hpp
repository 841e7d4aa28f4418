#pragma once

#include <concepts>
#include <memory>
#include <vector>

namespace msnip::conformance {

/// State for each link, node or whatever else has a dense `index`. It is made on first use, from
/// its key if it can be, and never moves.
template <class Key, class State>
class Per {
 public:
  template <std::convertible_to<const Key&> K>
  State& operator[](K& key) {
    State* known = find(key);
    return known != nullptr ? *known : add(key);
  }

  /// Null if it was never used.
  [[nodiscard]] State* find(const Key& key) const {
    return key.index < states_.size() ? states_[key.index].get() : nullptr;
  }

  void for_each(const auto& visit) const {
    for (const auto& state : states_) {
      if (state) visit(*state);
    }
  }

 private:
  [[gnu::noinline]] State& add(auto& key) {
    if (key.index >= states_.size()) states_.resize(key.index + 1);
    if constexpr (requires { State{key}; }) {
      states_[key.index].reset(new State{key});
    } else {
      states_[key.index] = std::make_unique<State>();
    }
    return *states_[key.index];
  }

  std::vector<std::unique_ptr<State>> states_;
};

}  // namespace msnip::conformance
