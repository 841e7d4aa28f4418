#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "msnip/conformance/rule.hpp"
#include "msnip/wire/datagram.hpp"

namespace msnip {

/// One breach of a rule, or in a Result all of one node's breaches of it.
struct Finding {
  static constexpr std::size_t max_frames = 10;

  const Rule* rule = nullptr;
  Severity severity = Severity::note;
  Address subject;  ///< the node at fault
  std::uint64_t count = 1;
  /// One for each of the first breaches. What failed to happen has the nearest related frame.
  std::vector<FrameNumber> frames;

  // These describe the first breach.
  std::string expected;
  std::string observed;
  std::string message;
  std::string reference;
  LinkId link = 0;
  Time time;
  std::optional<Address> source;  ///< the multicast source concerned, if there is one
  std::optional<Address> group;
};

enum class RuleVerdict : std::uint8_t {
  not_applicable,
  not_exercised,
  inconclusive,
  pass,
  warn,
  fail,
};

/// Such as "not-exercised".
std::string_view name(RuleVerdict verdict);

struct RuleResult {
  const Rule* rule = nullptr;
  RuleVerdict verdict = RuleVerdict::not_exercised;
};

/// Frames, by what they carry.
struct MessageCounts {
  std::uint64_t msnip = 0;
  std::uint64_t mrd = 0;
  std::uint64_t dwr = 0;
  std::uint64_t igmp = 0;
  std::uint64_t mld = 0;
  std::uint64_t pim = 0;
};

/// How a node repeats one kind of message, as given or inferred.
struct Period {
  std::string_view message;  ///< such as "HIS"
  std::optional<Duration> interval;
  std::optional<Duration> holdtime;
  std::optional<unsigned> robustness;
};

struct NodeSummary {
  Address address;
  std::vector<std::string_view> roles;  ///< such as "host", "router", "querier"
  Revisions revisions;                  ///< those that fit; empty if it sent no MSNIP or DWR
  std::vector<Period> periods;
};

/// The nodes of one IP family on one link.
struct LinkSummary {
  LinkId link = 0;
  Family family = Family::ipv4;
  Revisions revisions;  ///< the MSNIP revisions that fit; empty if there was no MSNIP
  std::optional<std::string> managed_range;
  std::vector<NodeSummary> nodes;
};

/// A DWR domain, as it stood at the end of a capture.
struct DomainSummary {
  Revisions revisions;
  std::optional<Address> querier;
  std::vector<NodeSummary> routers;
  std::vector<std::string> groups;  ///< each with its mask, if it has one
};

enum class Verdict : std::uint8_t {
  pass,
  fail,
  incomplete,        ///< a limit was reached before any error was found
  nothing_to_judge,  ///< no error, and no MSNIP or DWR message that a selected rule could judge
};

/// Such as "nothing-to-judge".
std::string_view name(Verdict verdict);

struct Result {
  Verdict verdict = Verdict::nothing_to_judge;
  std::vector<Finding> findings;  ///< worst first
  std::vector<RuleResult> rules;  ///< the selected ones
  MessageCounts messages;
  std::vector<LinkSummary> links;
  std::vector<DomainSummary> domains;
  std::vector<std::string> warnings;  ///< faults of the capture, not of a device
  std::vector<std::string> hints;     ///< code points that unknown messages seem to use
};

}  // namespace msnip
