#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "msnip/model/group_range.hpp"
#include "msnip/model/machine.hpp"
#include "msnip/model/source_state.hpp"
#include "msnip/model/timers.hpp"
#include "msnip/wire/code_points.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip {

struct HostConfig {
  Revision revision = Revision::magma_06;
  std::vector<Address> addresses;  ///< all of one IP family; the first is the primary
  Timers timers;
  CodePoints code_points;
  bool pad_his = false;  ///< to 8 bytes, which snooping switches need (reading 7)

  // The optional behaviours of magma-06, 10. The first two exclude each other.
  bool suppress_his = false;    ///< an address solicits only while it has a registration
  bool filter = false;          ///< see Host::may_send()
  bool answer_queries = false;  ///< a Query from another than the querier brings an extra HIS
  /// How long applications wait after start-up for a router to speak. Duration::max() is for ever.
  Duration hold_off{};

  /// Past this many transmission records for an address, only a registered group gets a first one.
  std::size_t max_records = 4096;
  /// Advertisements from further routers are ignored.
  std::size_t max_routers = 64;

  /// The managed range, whatever routers advertise. It is for those that advertise none.
  std::optional<GroupRange> range;
};

/// Tells applications apart. Its values are the caller's choice.
using Socket = std::uint64_t;

/// IPMulticastSourceStart or IPMulticastSourceStop (magma-06, 3).
struct Notification {
  enum class Kind : std::uint8_t { start, stop };

  Kind kind = Kind::start;
  Socket socket = 0;
  Address source;
  Address group;

  bool operator==(const Notification&) const = default;
};

/// The source's side of MSNIP, for one IP family on one interface, which is port 0.
class Host final : public Machine {
 public:
  /// Throws std::invalid_argument, naming the setting, if the configuration cannot work.
  explicit Host(HostConfig config);
  ~Host() override;

  /// Registrations outlast a restart. Applications that were sending are told to stop first.
  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

  /// IPMulticastSourceRegister. Here and below, an unspecified source stands for the primary
  /// address. Throws std::invalid_argument if the source is not the host's, or the group no group.
  void register_source(Context& context, Socket socket, const Address& source,
                       const Address& group);
  /// IPMulticastSourceDeregister.
  void deregister_source(Socket socket, const Address& source, const Address& group);
  /// Ends all of a socket's registrations.
  void close(Socket socket);
  /// The notifications since the last call, oldest first.
  std::vector<Notification> take_notifications();

  [[nodiscard]] SourceState state(const Address& source, const Address& group) const;
  /// Whether the stack lets a data packet out, registered or not. Without `filter` it always does.
  [[nodiscard]] bool may_send(const Address& source, const Address& group) const;
  [[nodiscard]] GroupRange managed_range() const;
  /// How many transmission records it holds.
  [[nodiscard]] std::size_t records() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace msnip
