#pragma once

// A DWR capture, written as small edits of one correct conversation.

#include <string>

#include "tests/conformance/timeline.hpp"
#include "tests/dwr/messages.hpp"

namespace msnip::dwr_test {

inline const DwrItem first_group{.group = Address::v4(0xef010001)};
inline const DwrItem second_group{.group = Address::v4(0xef010002)};
inline const DwrItem third_group{.group = Address::v4(0xef010003)};

struct Story : timeline::Timeline {
  /// The querier asks every 300 s from 0 s to 1500 s, and the member answers after 17 s. At 700 s
  /// it leaves the second of its two groups, and the querier asks twice about that. If `options`
  /// ask for unicast replies, a summary follows 60 s after each Query.
  explicit Story(const Peer& querier = {1}, const Items& options = {});

  Story& add(Duration time, Outgoing datagram, LinkId link = 0);
  Story& replace(Duration time, Outgoing datagram);
  Story& remove(Duration time);
  /// Removes what `peer` sends from `time` on.
  Story& silence(const Peer& peer, Duration time);
  /// Keeps what lies from `first` to `last`.
  Story& cut(Duration first, Duration last);

  timeline::Frame& frame_at(Duration time);

  /// Such as "dwr.election 198.51.100.9 x2", for each finding.
  [[nodiscard]] std::string findings() const;
};

}  // namespace msnip::dwr_test
