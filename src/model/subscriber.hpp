#pragma once

#include <set>

#include "msnip/model/machine.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/membership.hpp"

namespace msnip {

/// A machine that asks routers for channels, on port 0. It keeps its channels over a restart.
class Subscriber : public Machine {
 public:
  /// An unspecified source stands for every source. The next advance() sends the message, so that
  /// changes made together share it. Throws std::invalid_argument if the two make no channel.
  void join(Context& context, const Address& source, const Address& group);
  void leave(Context& context, const Address& source, const Address& group);

 protected:
  explicit Subscriber(const Address& address) : endpoint_{.address = address} {}

  virtual void change(Time now, const Channel& channel, bool joined) = 0;

  /// Adds or removes an item. Returns whether that changed the set.
  template <class T>
  static bool put(std::set<T>& set, const T& item, bool present) {
    return present ? set.insert(item).second : set.erase(item) > 0;
  }

  Endpoint endpoint_;
  bool up_ = false;

 private:
  [[nodiscard]] Channel checked(const Address& source, const Address& group) const;
};

}  // namespace msnip
