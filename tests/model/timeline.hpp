#pragma once

// Drives one machine through a script of moments, and keeps what it sends.

#include <string>
#include <vector>

#include "msnip/model/group_range.hpp"
#include "msnip/model/machine.hpp"
#include "msnip/wire/codec.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip {

using Lines = std::vector<std::string>;

class Timeline {
 public:
  struct Sent {
    Duration time;
    Port port;
    Outgoing datagram;
    Decoded message;  ///< it views the datagram, so a Sent is moved and never copied
  };

  /// Starts the machine at time zero.
  explicit Timeline(Machine& machine, Revision revision = Revision::magma_06);

  Context context;

  /// Meets every deadline up to and including `time`.
  Timeline& at(Duration time);
  void hear(const Outgoing& datagram, Port port = 0);
  void hear(const Body& body, const Address& source, const Address& peer = {}, Port port = 0);

  /// The Ts that were sent since Ts were last taken.
  template <class T>
  std::vector<Sent> take() {
    return take(Body(T{}).index());
  }
  /// The same, each such as "1 s: HIS: holdtime 121 s".
  template <class T>
  Lines lines() {
    return lines_of(take<T>());
  }
  template <class T>
  std::vector<Duration> times() {
    std::vector<Duration> all;
    for (const Sent& sent : take<T>()) all.push_back(sent.time);
    return all;
  }

 private:
  void collect();
  std::vector<Sent> take(std::size_t kind);
  static Lines lines_of(const std::vector<Sent>& all);

  Machine& machine_;
  Revision revision_;
  std::vector<Sent> sent_;
};

Outgoing datagram_of(const Body& body, const Address& source, const Address& peer = {});
GroupRange range_of(std::initializer_list<std::string_view> prefixes);

/// An RFC 4286 Advertisement, every 180 s. It offers MSNIP if there is a range.
Outgoing advertisement_from(const Address& router, const std::optional<GroupRange>& range);
/// An IGMPv3 or MLDv2 Report with one record.
Outgoing filter_report(const Address& receiver, FilterType type, const Address& group,
                       const std::vector<Address>& sources);

}  // namespace msnip
