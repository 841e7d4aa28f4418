#pragma once

#include <concepts>
#include <memory>
#include <memory_resource>
#include <vector>

namespace msnip::conformance {

/// Fetches what lies `ahead` places after an item. Periodic senders come round in the order in
/// which they were met, and their states lie in that order.
template <class T>
void prefetch(const T* item, std::size_t ahead) {
  constexpr std::size_t cache_line = 64;
  for (std::size_t offset = 0; offset < sizeof(T); offset += cache_line) {
    __builtin_prefetch(reinterpret_cast<const char*>(item) + ahead * sizeof(T) + offset);
  }
}

/// State for each link, node or whatever else has a dense `index`. It is made on first use, from
/// its key if it can be, and never moves.
template <class Key, class State>
class Per {
 public:
  template <std::convertible_to<const Key&> K>
  State& operator[](K& key) {
    State* known = find(key);
    if (known == nullptr) return add(key);
    prefetch(known, 1);
    return *known;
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
  struct Destroy {
    void operator()(State* state) const { std::destroy_at(state); }
  };

  [[gnu::noinline]] State& add(auto& key) {
    if (key.index >= states_.size()) states_.resize(key.index + 1);
    void* const room = arena_.allocate(sizeof(State), alignof(State));
    if constexpr (requires { State{key}; }) {
      states_[key.index].reset(new (room) State{key});
    } else {
      states_[key.index].reset(new (room) State());
    }
    return *states_[key.index];
  }

  std::pmr::monotonic_buffer_resource arena_;
  std::vector<std::unique_ptr<State, Destroy>> states_;
};

}  // namespace msnip::conformance
