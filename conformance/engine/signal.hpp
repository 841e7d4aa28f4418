#pragma once

#include <functional>
#include <vector>

namespace msnip::conformance {

/// An event. Its subscribers hear of it in the order in which they connected.
template <class... Arguments>
class Signal {
 public:
  template <auto Method>
  void connect(auto* subscriber) {
    handlers_.emplace_back(
        [subscriber](Arguments&... arguments) { (subscriber->*Method)(arguments...); });
  }

  [[nodiscard]] bool connected() const { return !handlers_.empty(); }

  void operator()(Arguments&... arguments) const {
    for (const auto& handler : handlers_) handler(arguments...);
  }

 private:
  std::vector<std::function<void(Arguments&...)>> handlers_;
};

}  // namespace msnip::conformance
