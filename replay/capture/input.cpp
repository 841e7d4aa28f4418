#include "replay/capture/input.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace msnip {

bool Input::starts_with(std::string_view magic) {
  const Bytes next = peek(magic.size());
  return next.size() >= magic.size() && std::memcmp(next.data(), magic.data(), magic.size()) == 0;
}

bool Input::skip(std::size_t size) {
  while (size > 0) {
    const std::size_t step = std::min(size, peek(1).size());
    if (step == 0) return false;
    consume(step);
    size -= step;
  }
  return true;
}

void Input::erase(std::size_t at, std::size_t size) {
  if (at == 0) return consume(size);
  const Bytes before = window_.first(at);
  const Bytes behind = window_.subspan(at + size);
  std::vector joined(before.begin(), before.end());
  joined.insert(joined.end(), behind.begin(), behind.end());
  seam_ = std::move(joined);
  window_ = seam_;
}

void Input::refill(std::size_t size) {
  if (window_.empty() && has_rest()) window_ = std::exchange(rest_, {});
  if (window_.size() >= size) return;
  seam_ = std::vector(window_.begin(), window_.end());
  window_ = seam_;
  while (window_.size() < size && has_rest()) {
    const Bytes more = rest_.first(std::min(rest_.size(), size - window_.size()));
    seam_.insert(seam_.end(), more.begin(), more.end());
    window_ = seam_;
    rest_ = rest_.subspan(more.size());
  }
}

bool Input::has_rest() {
  if (rest_.empty() && !std::exchange(ended_, true)) {
    rest_ = read_();
    ended_ = rest_.empty();
  }
  return !rest_.empty();
}

}  // namespace msnip
