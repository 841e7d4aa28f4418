#pragma once

// What a member owes its link, and when. It runs one of these two at a time, by its version.

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "msnip/model/machine.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/source_filter.hpp"

namespace msnip {

/// The filter of each group that a host is a member of.
using Filters = std::map<Address, SourceFilter>;

/// How a member announces a change.
struct Repeats {
  unsigned count = 0;   ///< with the first
  Duration interval{};  ///< the longest between two
};

/// IGMPv3 and MLDv2 (RFC 3376, 5; RFC 3810, 6).
class FilterReports {
 public:
  /// A Query that asks about more is answered with the whole filter (RFC 3376, 9.1).
  static constexpr std::size_t max_asked = 1024;

  explicit FilterReports(Repeats repeats) : repeats_(repeats) {}

  /// Merges a change into what is still being repeated for its group, and makes that due at once.
  void change(Time now, const GroupRecord& record);
  void ask_all(Time due);
  void ask(Time due, const Address& group, std::set<Address> sources);

  /// The changes and answers to send now.
  std::vector<GroupRecord> take_due(Context& context, const Filters& filters);
  [[nodiscard]] std::optional<Time> next_deadline() const;

 private:
  /// How many more Reports each is to be in.
  struct Unsent {
    unsigned mode = 0;
    std::map<Address, unsigned> sources;
  };

  std::vector<GroupRecord> take_changes(Context& context, const Filters& filters);

  Repeats repeats_;
  TimedMap<Address, Unsent> changes_;
  std::optional<Time> general_answer_;
  TimedMap<Address, std::set<Address>> answers_;  // the sources asked about, or none for all
};

/// IGMPv1, IGMPv2 and MLDv1 (RFC 1112, appendix I; RFC 2236, 6; RFC 2710, 5).
class GroupReports {
 public:
  explicit GroupReports(Repeats repeats) : repeats_(repeats) {}

  void join(Time now, const Address& group) { timers_.set(group, now, repeats_.count); }
  /// Stops the group's timer, as a leave or another member's Report does. Returns whether the last
  /// Report was this host's.
  bool cancel(const Address& group);
  /// Hears another member's Report, which matters only while the timer runs.
  void suppress(const Address& group);
  void ask(Context& context, const Address& group, Duration max_response);

  /// The groups to report now.
  std::vector<Address> take_due(Context& context);
  [[nodiscard]] std::optional<Time> next_deadline() const { return timers_.next_deadline(); }

 private:
  Repeats repeats_;
  TimedMap<Address, unsigned> timers_;  // how many more times each is reported
  std::set<Address> reported_last_;
};

/// When to answer a Query. It leaves the answer time to cross the link.
inline Time answer_time(Context& context, Duration max_response) {
  return context.now + context.random.between(max_response / 20, max_response * 9 / 10);
}

}  // namespace msnip
