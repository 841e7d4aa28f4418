#pragma once

#include <optional>
#include <span>
#include <vector>

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/msnip.hpp"

namespace msnip {

/// The records that Reports leave for one source address, by group and router (magma-06, 5.2).
class TransmissionRecords {
 public:
  struct Entry {
    Address group;
    Address router;
    Time expires;
  };

  /// Room for this many groups spares most sources the first steps of a vector's growth.
  static constexpr std::size_t first_capacity = 4;

  /// How long a Report's records last. In the GenID layout that is the host's own holdtime.
  static Duration lifetime(const Report& report, Duration his_holdtime) {
    return report.holdtime ? std::chrono::seconds(*report.holdtime) : his_holdtime;
  }

  /// Returns whether the group gained its first record or lost its last.
  bool receive(const Address& router, const Record& record, Time expires) {
    if (next_ >= std::ssize(entries_)) next_ = 0;
    const auto next = entries_.begin() + next_;
    if (record.type != RecordType::transmit || next == entries_.end() ||
        next->group != record.group || next->router != router) {
      return apply(router, record, expires);
    }
    next->expires = expires;
    ++next_;
    return false;
  }

  /// Removes and returns the records that have run out by `now`.
  std::vector<Entry> expire(Time now);

  [[nodiscard]] bool transmits(const Address& group) const;
  [[nodiscard]] bool holds(const Address& router, const Address& group) const;
  [[nodiscard]] std::optional<Time> next_deadline() const;
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }

 private:
  bool apply(const Address& router, const Record& record, Time expires);

  std::vector<Entry> entries_;  // by group
  std::ptrdiff_t next_ = 0;     // after the last refresh, where the next one usually is
};

}  // namespace msnip
