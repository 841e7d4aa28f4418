#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "msnip/model/random.hpp"
#include "msnip/wire/datagram.hpp"

namespace msnip {

/// One of a machine's interfaces, counted from 0.
using Port = std::size_t;

struct Output {
  Port port = 0;
  Outgoing datagram;
};

/// For a machine that passes a datagram on.
inline Outgoing copy_of(const Datagram& datagram) {
  return {{datagram}, {datagram.payload.begin(), datagram.payload.end()}};
}

/// All that a machine knows of the world. Its caller seeds `random` once, sets `now` before each
/// call, and afterwards sends and clears `output`. Time must not run backwards.
struct Context {
  Time now;
  Random random;
  std::vector<Output> output;

  void send(Port port, Outgoing datagram) { output.push_back({port, std::move(datagram)}); }
};

/// A protocol machine, which owns no socket, clock or source of randomness.
class Machine {
 public:
  Machine() = default;
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  virtual ~Machine() = default;

  /// Brings it up. Called again, it restarts: it keeps what it was told and forgets what it heard.
  virtual void start(Context& context) = 0;
  /// Shuts it down in good order. Until the next start it ignores datagrams and has no deadline.
  virtual void stop(Context& context) = 0;
  /// Takes any IP datagram, and ignores those that do not concern it.
  virtual void receive(Context& context, Port port, const Datagram& datagram) = 0;
  /// Does whatever is due. Calling it early is harmless.
  virtual void advance(Context& context) = 0;
  /// When advance() is next needed. Any other call may change it.
  [[nodiscard]] virtual std::optional<Time> next_deadline() const = 0;
};

}  // namespace msnip
