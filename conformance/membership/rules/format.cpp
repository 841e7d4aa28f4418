// What a single IGMP or MLD message must get right.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"
#include "conformance/message/rules.hpp"
#include "src/model/querier_election.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/known.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule msg_precedence{
    "msg.precedence",
    Severity::note,
    "IGMPv3 without its precedence",
    "An IGMPv3 message lacks the IP precedence of Internetwork Control, 0xc0, so a busy queue may "
    "drop it with the data. No other version asks for one.",
    {.rfc3376 = "4"},
    revisions::all};

constexpr Rule member_record{
    "member.record",
    Severity::error,
    "Report names what it may not",
    "A Report or Leave names an address that is no group, a group that is never reported (all "
    "systems, or an IPv6 scope below the link), or a source that is not unicast. Or a record has "
    "an unknown type, or auxiliary data.",
    {.rfc1112 = "appendix I",
     .rfc2236 = "2.4 and 6",
     .rfc3376 = "4.2 and 5",
     .rfc2710 = "3.6 and 5",
     .rfc3810 = "5.2 and 6"},
    revisions::all};

constexpr Rule query_format{
    "query.format",
    Severity::error,
    "Malformed Query",
    "A Query has a length that fits no version, a group that is not multicast, a source that is "
    "not unicast, or sources without a group. Hosts ignore it, or answer for the wrong sources.",
    {.rfc1112 = "appendix I",
     .rfc2236 = "2.4",
     .rfc3376 = "4.1 and 7.1",
     .rfc2710 = "3.6",
     .rfc3810 = "5.1 and 8.1"},
    revisions::all};

constexpr Rule query_timers{
    "query.timers",
    Severity::error,
    "Response time not below the interval",
    "A General Query gives hosts as long to answer as the interval that it states, or longer. From "
    "128 on, both codes are floating-point numbers, which is the usual cause.",
    {.rfc3376 = "8.3", .rfc3810 = "9.3"},
    revisions::all};

std::optional<Words> fault_in(const List<Address>& sources, std::string_view message) {
  if (sources.empty()) return std::nullopt;
  for (const Address& source : sources) {
    if (is_unicast(source)) continue;
    return Words{"unicast sources", source.to_string(),
                 fmt::format("The {} lists a source that no host can have.", message)};
  }
  return std::nullopt;
}

std::optional<Words> fault_in(const FilterRecord& record) {
  if (!is_known(record.type)) {
    return Words{"a record type from 1 to 6", std::to_string(static_cast<unsigned>(record.type)),
                 "A record has an unknown type, so routers ignore it."};
  }
  if (!is_reported(record.group)) {
    return Words{"a group that hosts report", record.group.to_string(),
                 record.group.is_multicast() ? "The host names a group that is never reported."
                                             : "The host names an address that is no group."};
  }
  if (!record.auxiliary.empty()) {
    return Words{"no auxiliary data", counted(record.auxiliary.size(), "byte"),
                 "A record has auxiliary data, of which none is defined."};
  }
  return fault_in(record.sources, "Report");
}

std::optional<Words> fault_in(const MembershipQuery& query) {
  if (!query.group.is_unspecified() && !query.group.is_multicast()) {
    return Words{"a group, or none", query.group.to_string(),
                 "The Query asks about an address that is no group."};
  }
  if (query.group.is_unspecified() && !query.sources.empty()) {
    return Words{"no sources", counted(query.sources.size(), "source"),
                 "A General Query lists sources, so hosts may ignore it."};
  }
  return fault_in(query.sources, "Query");
}

class FormatRules : Follower {
 public:
  explicit FormatRules(World& capture) : Follower(capture) {
    for (const Protocol protocol : {Protocol::igmp, Protocol::mld}) {
      if (world.judges(protocol)) world.on(protocol).connect<&FormatRules::on_message>(this);
    }
    tracker.any_report.connect<&FormatRules::on_report>(this);
  }

 private:
  /// False if the checksum is wrong.
  bool judge_envelope(const Seen& seen, std::optional<Version> version) {
    const bool mld = seen.link.family == Family::ipv6;
    const bool nameless = seen.packet.source.is_unspecified();
    const bool query = seen.message.as<MembershipQuery>() != nullptr;
    message_.source(seen, mld && (query || !nameless),
                    nameless ? Severity::warning : Severity::error);
    message_.hop_limit(seen);
    if (!message_.checksum(seen)) return false;
    if (mld || version > Version::igmpv1) message_.router_alert(seen);
    message_.length(seen);
    if (version) message_.trailing_bytes(seen);
    if (mld || version != Version::igmpv3) return true;

    const unsigned service = seen.packet.traffic_class;
    precedence_.expect((service & 0xe0U) == 0xc0, seen, [&] {
      return Words{"0xc0", fmt::format("{:#04x}", service),
                   "The message lacks the precedence of Internetwork Control."};
    });
    return true;
  }

  /// Receivers have to take what is sent to their own address, and a Leave sent to its group.
  void judge_destination(const Seen& seen, bool also_allowed, bool tolerated = false) {
    const bool taken = tolerated || is_unicast(seen.packet.destination);
    message_.destination(seen, also_allowed, taken ? Severity::warning : Severity::error);
  }

  void on_message(const Seen& any) {
    const auto* query = any.message.as<MembershipQuery>();
    if (query == nullptr) return;
    const Family family = any.link.family;
    const auto version = membership_version(any.message, family);
    const Seen seen = any.citing(rfc_of(version.value_or(Version::igmpv3), family));
    if (!judge_envelope(seen, version) || !seen.message.has(Field::group)) return;

    message_.reserved(seen, query->code | query->reserved | query->reserved_flags());
    if (query->group.is_unspecified() || query->group.is_multicast()) {
      judge_destination(seen, is_general(*query, family) &&
                                  seen.packet.destination == groups::all_systems(family));
    }
    auto fault = fault_in(*query);
    if (!version && !seen.message.fault) {
      fault = Words{family == Family::ipv4 ? "8 bytes, or 12 or more" : "24 bytes, or 28 or more",
                    counted(seen.packet.payload.size(), "byte"),
                    "The length of the Query fits no version, so hosts ignore it."};
    }
    format_.expect(!fault, seen, [&] { return fault.value_or(Words{}); });

    if (!query->group.is_unspecified() || query->interval() == Duration{}) return;
    timers_.expect(query->max_response(family) < query->interval(), seen, [&] {
      return Words{"a response time below " + seconds_text(query->interval()),
                   seconds_text(query->max_response(family)),
                   "Hosts may take longer to answer than the querier takes to ask again."};
    });
  }

  void on_report(const ReportSeen& seen) {
    if (!judge_envelope(seen, seen.version)) return;
    if (const auto* newest = seen.message.as<FilterReport>()) {
      message_.reserved(seen, newest->code | newest->reserved);
      judge_destination(seen, false);
    } else if (!seen.records.empty()) {
      const GroupMessage& older = *seen.message.as<GroupMessage>();
      message_.reserved(seen, older.max_response_code | older.code | older.reserved);
      if (older.group.is_multicast()) {
        judge_destination(seen, false, seen.packet.destination == older.group);
      }
    }
    for (const FilterRecord& record : seen.records) {
      if (const auto fault = fault_in(record)) [[unlikely]] {
        return record_.broken(at(seen), [&] { return *fault; });
      }
    }
    if (!seen.records.empty()) record_.met(seen.sender);
  }

  MessageRules& message_ = world.part<MessageRules>();
  Check precedence_{world, msg_precedence};
  Check record_{world, member_record};
  Check format_{world, query_format};
  Check timers_{world, query_timers};
};

}  // namespace

void add_format_rules(World& world) { world.part<FormatRules>(); }

}  // namespace msnip::conformance::membership
