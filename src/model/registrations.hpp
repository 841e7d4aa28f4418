#pragma once

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "msnip/model/host.hpp"
#include "src/model/host_table.hpp"

namespace msnip {

/// The applications that are registered for each group of one source, and what they have been told
/// (magma-06, 6).
class Registrations {
 public:
  /// Notifications are appended to `out`.
  explicit Registrations(std::vector<Notification>& out) : out_(&out) {}

  /// `state` is the group's, in case this is its first application.
  void add(Socket socket, const Address& source, const Address& group, SourceState state);
  void remove(Socket socket, const Address& source, const Address& group);
  void close(Socket socket);

  void raise(const Address& group, host_table::Event event);
  /// Raises Start Manage or Stop Manage, as `state` demands.
  void manage(const Address& group, SourceState state);

  [[nodiscard]] bool empty() const { return groups_.empty(); }
  [[nodiscard]] bool has(const Address& group) const { return groups_.contains(group); }
  [[nodiscard]] std::vector<Address> groups() const;
  /// Stops every application, as the host goes down.
  void suspend();

 private:
  struct Group {
    SourceState state;
    std::set<std::pair<Socket, Address>> applications;  // and the source that each one named
  };

  void tell_all(const Address& group, Notification::Kind kind);

  std::vector<Notification>* out_;
  std::map<Address, Group> groups_;
};

}  // namespace msnip
