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
  /// Throws std::invalid_argument if the address is not unicast.
  explicit Subscriber(const Address& address);

  /// Called only while it is up.
  virtual void changed(Time now, const Channel& channel) = 0;

  Endpoint endpoint_;
  std::set<Channel> channels_;
  bool up_ = false;

 private:
  [[nodiscard]] Channel checked(const Address& source, const Address& group) const;
};

}  // namespace msnip
