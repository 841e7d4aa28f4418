#pragma once

#include <vector>

#include "msnip/model/random.hpp"

namespace msnip::sim {

/// The draws that the generators make.
class Dice {
 protected:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  unsigned number(unsigned least, unsigned most) {
    return least + static_cast<unsigned>(random_.below(most - least + 1));
  }
  Duration whole_seconds(unsigned least, unsigned most) {
    return std::chrono::seconds(number(least, most));
  }
  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[random_.below(choices.size())];
  }

  Random random_;
};

}  // namespace msnip::sim
