#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "msnip/conformance/rule.hpp"
#include "msnip/conformance/settings.hpp"
#include "msnip/wire/datagram.hpp"

namespace msnip {

/// One breach of a rule, or in a Result all of those by one address on one link.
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

  Address device;  ///< the address that names the subject's device in NodeSummary
  std::optional<std::string> waiver;  ///< the reason, if a Waiver keeps it from failing the run
};

/// Occasions that look like breaches, and are right only under an assumption. The members of
/// Finding say what was seen; the severity is a note.
struct Excuse : Finding {
  std::string assumption;  ///< such as "the capture missed an HIS that was due"
  std::string remedy;      ///< what would settle it: a flag, or a longer or better capture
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

/// The times that a rule came up, by what became of them.
struct Occasions {
  std::uint64_t met = 0;
  std::uint64_t broken = 0;
  std::uint64_t excused = 0;       ///< see Excuse
  std::uint64_t out_of_sight = 0;  ///< the capture does not show enough to judge them
};

/// How one device fared under one rule that came up for it.
struct DeviceVerdict {
  const Rule* rule = nullptr;
  LinkId link = 0;
  Address device;
  RuleVerdict verdict = RuleVerdict::inconclusive;
  Occasions occasions;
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

/// One device.
struct NodeSummary {
  Address address;
  std::vector<std::string_view> roles;  ///< such as "host", "router", "querier"
  Revisions revisions;                  ///< those that fit; empty if it sent no MSNIP or DWR
  std::vector<Period> periods;
  std::vector<Address> aliases;  ///< the other addresses that a router speaks from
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

/// A router or switch that sent IGMP or MLD Queries. The version and timers are its last.
struct QuerierSummary {
  Address address;
  MembershipVersion version = MembershipVersion::igmpv3;
  bool elected = false;  ///< it was the querier at the link's last General Query
  Time first;
  Time last;
  std::uint64_t general_queries = 0;
  std::uint64_t specific_queries = 0;
  std::optional<Duration> interval;  ///< as it states
  std::optional<Duration> period;    ///< as it keeps
  std::optional<Duration> response;
  std::optional<unsigned> robustness;
};

/// One group of IGMP or MLD on one link. Of what is over, only the latest is kept.
struct GroupSummary {
  /// What a membership, or a stream, ended after.
  enum class End : std::uint8_t { none, change, leave, unanswered, no_querier, unknown };

  /// A time in which one host asked for the same sources.
  struct Member {
    Address host;
    MembershipVersion version = MembershipVersion::igmpv3;
    bool excludes = false;  ///< it wants every source but `sources`
    std::vector<Address> sources;
    bool joined = false;  ///< its first Report was no answer to a Query
    End end = End::none;
    FrameNumber frame = 0;  ///< of its first Report
    Time from;
    Time last_report;
    Time until;
  };
  /// Data from one source, without a long pause.
  struct Stream {
    Address source;
    std::uint64_t packets = 0;
    End end = End::none;
    Time from;
    Time until;
  };
  struct Query {
    Address sender;
    Time time;
    FrameNumber frame = 0;
  };

  Address group;
  std::vector<Member> members;  ///< in the order in which they began
  std::vector<Stream> streams;
  std::vector<Query> queries;
  std::uint64_t left_out = 0;  ///< earlier members and streams
};

/// Such as "no-querier".
std::string_view name(GroupSummary::End end);

/// IGMP or MLD on one link, in one unbroken stretch of a capture.
struct MembershipSummary {
  LinkId link = 0;
  Family family = Family::ipv4;
  Time from;
  Time until;
  std::vector<QuerierSummary> queriers;
  std::vector<GroupSummary::Query> queries;  ///< the latest General Queries
  std::vector<GroupSummary> groups;
};

enum class Verdict : std::uint8_t {
  pass,
  fail,
  incomplete,        ///< no error was found, but part of the input went unjudged
  nothing_to_judge,  ///< no error, and no message that a selected rule could judge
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

  std::vector<DeviceVerdict> devices;  ///< in the order of `rules`, each the worst of its devices
  std::vector<Excuse> excuses;
  /// What a pass does not cover, such as "no Report was seen, so no router was judged".
  std::vector<std::string> uncovered;
  std::vector<Waiver> unused_waivers;  ///< those that match no finding
  std::vector<std::string> unjudged;   ///< why part of the input was not judged, at any verdict
  std::vector<MembershipSummary> membership;  ///< if IGMP or MLD was asked for
};

}  // namespace msnip
