#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "msnip/model/group_range.hpp"
#include "msnip/model/timers.hpp"
#include "msnip/wire/code_points.hpp"
#include "msnip/wire/codec.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip {

/// How far a device may stray before it is accused.
struct Tolerance {
  Duration minimum = std::chrono::milliseconds(250);
  double percent = 5;                           ///< of the interval, if that is more
  Duration rounding = std::chrono::seconds(1);  ///< added for a holdtime field
  Duration reaction = std::chrono::seconds(1);  ///< the time that a node has to react

  [[nodiscard]] Duration of(Duration interval) const {
    return std::max(minimum, std::chrono::duration_cast<Duration>(interval * (percent / 100)));
  }
};

/// Past any of these the checker stops, and its verdict is never a pass.
struct Limits {
  std::size_t nodes = 250'000;
  std::size_t records = 2'000'000;  ///< groups that are remembered, over all nodes and links
  std::size_t findings = 100'000;
};

/// Accepts one device's breaches of one rule. They are reported, and do not fail the run.
struct Waiver {
  std::string rule;  ///< its ID
  Address device;    ///< any of its addresses
  std::string reason;
};

struct Settings {
  CodePoints code_points;
  Revisions revisions = revisions::all;  ///< see pin()

  /// Timers that are not given are inferred for each node.
  std::optional<unsigned> robustness;
  std::optional<Duration> his_interval;
  std::optional<Duration> map_interval;
  Duration startup_interval = Timers{}.startup_interval;
  Duration report_interval = Timers{}.report_interval;

  /// A dwr-00 Query does not state the first two.
  std::optional<unsigned> dwr_robustness;
  std::optional<Duration> dwr_query_interval;
  std::optional<Duration> dwr_round_trip;

  Tolerance tolerance;
  /// Packets whose stamps are out of order by up to this are put in order. Zero judges each packet
  /// as it is observed.
  Duration reorder_window = std::chrono::seconds(1);

  /// Stands in for what routers advertise, in each IP family that it has prefixes of.
  std::optional<GroupRange> managed_range;
  std::vector<Address> proxies;  ///< the addresses of IGMP and MLD proxies
  bool all_links = false;        ///< the capture shows every link of the routers

  /// Patterns of rule IDs, in which * matches anything. Empty `select` selects every rule.
  std::vector<std::string> select;
  std::vector<std::string> ignore;
  bool strict = false;  ///< warnings fail too

  Limits limits;

  /// What is judged: any of msnip, which includes router discovery, dwr, igmp and mld.
  std::vector<Protocol> protocols{Protocol::msnip, Protocol::dwr};
  std::vector<Waiver> waivers;
};

}  // namespace msnip
