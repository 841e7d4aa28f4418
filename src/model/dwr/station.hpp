#pragma once

#include <span>

#include "src/model/dwr/content.hpp"
#include "src/model/dwr/timers.hpp"
#include "src/model/endpoint.hpp"

namespace msnip::dwr {

/// What both kinds of router are told.
struct StationConfig {
  Address address;
  Revision revision = Revision::dwr_05;
  CodePoints code_points;
  std::size_t mtu = 1500;
  /// An interior router uses these only for what no Query has stated.
  Timers timers;
  /// The most groups in each table that other routers can fill. Further ones are not recorded.
  std::size_t max_groups = 65536;
};

/// A message that a router has to act on. It views the datagram's bytes.
struct Received {
  Dwr message;
  Content content;
};

/// A router's one port into its domain.
class Station {
 public:
  /// Throws std::invalid_argument, with a text for the user.
  explicit Station(const StationConfig& config);

  [[nodiscard]] DwrFormat format() const;

  /// Nothing if the datagram is not meant for this router, is of another format, or is broken.
  [[nodiscard]] std::optional<Received> accept(const Datagram& datagram) const;

  /// Sends as many messages as `groups` need, each with the global options. Only a Query is sent
  /// without any group. The destination defaults to the type's well-known group.
  void send(Context& context, Dwr header, std::span<const Prefix> groups,
            std::span<const DwrItem> options = {},
            const std::optional<Address>& destination = std::nullopt) const;

 private:
  Endpoint endpoint_;
  std::size_t mtu_;
};

}  // namespace msnip::dwr
