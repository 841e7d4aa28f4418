// Where versions meet.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule member_version{
    "member.version",
    Severity::error,
    "Host does not follow the querier's version",
    "A host goes on answering in a newer version than that of the General Queries, so the querier "
    "does not understand it. It is a warning while the host may have missed them, for a Leave "
    "under IGMPv1, and for an IGMP host that falls back after a mere group Query. A host may stay "
    "at an older version for ever.",
    {.rfc2236 = "4", .rfc3376 = "7.2.1", .rfc3810 = "8.2.1"},
    revisions::all,
    true};

constexpr Rule query_version{
    "query.version",
    Severity::warning,
    "Queries of different versions",
    "Queries of two versions alternate on a link. The older ones hold every host at their version, "
    "so that none can name a source. The subject is the sender of the newer ones, which has to be "
    "set to the oldest version on the link.",
    {.rfc2236 = "4", .rfc3376 = "7.3.1", .rfc3810 = "8.3.1"},
    revisions::all};

class VersionRules : Follower {
 public:
  explicit VersionRules(World& capture) : Follower(capture) {
    tracker.query.connect<&VersionRules::on_query>(this);
    tracker.report.connect<&VersionRules::on_report>(this);
  }

 private:
  /// A time in which General Queries of an older version bind the hosts.
  struct Spell {
    Asked last;
    std::uint64_t rounds = 0;
    Time from = never;  // what was under way before may still come until then
    Time until = never;
  };
  struct OnLink {
    ByVersion<Asked> queries;
    ByVersion<Spell> spells;
    Time older_general = never;
    QueryTimers stated;
    bool mixed = false;  // an older Query was seen
  };
  struct Speaker {
    Version version = Version::igmpv1;
    Time time = never;
    Time started = never;     // perhaps
    std::uint64_t round = 0;  // the last that it answered in too new a version
    unsigned in_a_row = 0;
  };

  void on_query(const QuerySeen& seen) {
    OnLink& link = links_[seen.link];
    const Asked& asked = seen.asked;
    const bool older = asked.version != Version::igmpv3;
    if (older && seen.general) link.older_general = asked.time;
    if (!seen.valid()) return;
    judge_mixture(seen, link);
    link.queries[asked.version] = asked;
    link.mixed |= older;
    adopt(link.stated, seen.query, seen.link.family);
    if (!older || !seen.general || !asked.binding || seen.copy) return;

    // Hosts return after 260 s or more, or sooner by the timers that were last stated.
    Spell& spell = link.spells[asked.version];
    if (asked.time > spell.until) {
      spell.from = std::max(asked.time + world.reaction, seen.lan.answers_until);
    }
    spell.until = asked.time + std::min(link.stated.robustness * link.stated.interval,
                                        2 * QueryTimers{}.interval);
    spell.last = asked;
    ++spell.rounds;
  }

  void judge_mixture(const QuerySeen& seen, OnLink& link) {
    const Asked& asked = seen.asked;
    const Asked& before = link.queries[asked.version];
    if (asked.time - before.time > seen.querier.timers.other_querier()) return;
    for (const Version version : {Version::igmpv1, Version::igmpv2, Version::igmpv3}) {
      const Asked& between = link.queries[version];
      if (version == asked.version || between.time < before.time) continue;
      const Asked& older = version < asked.version ? between : asked;
      const Asked& newer = version < asked.version ? asked : between;
      const Family family = seen.link.family;
      return mixture_.suspect(
          {*newer.sender, newer.frame, newer.time, {}, {}, rfc_of(newer.version, family)},
          Words{"Queries of one version",
                fmt::format("{} and {}", name(newer.version, family), name(older.version, family)),
                fmt::format("It queries in {}, while {} does in {} (frame {}), which hosts follow.",
                            name(newer.version, family), older.sender->address,
                            name(older.version, family), older.frame)},
          {.span = {before.time, asked.time}, .needs = {one_link()}});
    }
    mixture_.met(seen.sender);
  }

  void on_report(const ReportSeen& seen) {
    OnLink& link = links_[seen.link];
    Speaker& speaker = speakers_[seen.sender];
    if (link.mixed && !seen.records.empty() && !tracker.queries(seen.sender)) {
      judge_version(seen, link, speaker);
      if (seen.link.family == Family::ipv4) judge_fall_back(seen, link, speaker);
    }
    speaker.version = seen.version;
    speaker.time = world.now();
  }

  void judge_version(const ReportSeen& seen, OnLink& link, Speaker& speaker) {
    const Time now = world.now();
    const Spell& spell =
        link.spells[now <= link.spells.igmpv1.until ? Version::igmpv1 : Version::igmpv2];
    if (now > spell.until) return;
    const Asked& asked = spell.last;
    if (seen.version <= asked.version) {
      speaker.in_a_row = 0;
      return version_.met(seen.sender);
    }
    const bool states = seen.records.front().type <= FilterType::is_exclude;
    if (states && now <= asked.deadline && speaker.round != spell.rounds) {
      speaker.in_a_row = speaker.round + 1 == spell.rounds ? speaker.in_a_row + 1 : 1;
      speaker.round = spell.rounds;
    }
    const bool answers = states && seen.version == Version::igmpv3 && now <= asked.deadline &&
                         seen.sender.first_heard < asked.time;
    const bool crossed = !answers && now - asked.time <= world.reaction && speaker.in_a_row < 2;
    if (now <= spell.from || crossed) return;
    if (speaker.time < asked.time && may_be_starting(seen, speaker, asked)) speaker.started = now;

    // An IGMPv2 Report may be a join instead, so it takes one round more to prove anything.
    const unsigned robustness = std::max(link.stated.robustness, QueryTimers{}.robustness);
    const bool proven = states && speaker.in_a_row >= robustness + (answers ? 0 : 1);
    const Family family = seen.link.family;
    Grounds grounds{.span = {asked.time, now},
                    .at_most = proven ? Severity::error : Severity::warning,
                    .needs = {one_link()}};
    if (!answers && !proven) {
      // It has not shown that it heard the Query, and may have started since.
      grounds.needs.push_back(wait(world.reaction));
      grounds.plea = [&device = *seen.sender.device, started = speaker.started,
                      since = asked.time] {
        if (device.up_since > since) return Plea::out_of_sight();
        return std::max(started, device.restarted) >= since ? Plea::assuming(assume::restart, 1)
                                                            : Plea{};
      };
    }
    version_.suspect(
        at(seen),
        Words{
            std::string(name(asked.version, family)), std::string(name(seen.version, family)),
            fmt::format("The host keeps its version after the General Query of {} in frame {}, so "
                        "that querier does not understand it.{}",
                        asked.sender->address, asked.frame,
                        proven ? "" : " It may have missed the Query.")},
        std::move(grounds));
  }

  /// Whether a host's first word since a Query is a join, after it had obeyed or had no groups.
  bool may_be_starting(const ReportSeen& seen, const Speaker& speaker, const Asked& asked) {
    const FilterType type = seen.records.front().type;
    if (type == FilterType::to_include || type == FilterType::block) return false;
    return speaker.version <= asked.version ||
           std::ranges::none_of(tracker.hosts[seen.sender].groups,
                                [](const auto& held) { return held.second->filter.is_member(); });
  }

  void judge_fall_back(const ReportSeen& seen, const OnLink& link, const Speaker& speaker) {
    const Asked& asked = link.queries.igmpv2;
    if (speaker.version != Version::igmpv3 || seen.version != Version::igmpv2 ||
        asked.time < speaker.time || world.now() - link.older_general <= igmpv1_router_present) {
      return;
    }
    version_.suspect(
        at(seen.citing(&Rule::Sections::rfc3376)),
        Words{"IGMPv3", "IGMPv2",
              fmt::format("The host falls back after the group Query in frame {}, although only a "
                          "General Query calls for that. It can no longer name sources.",
                          asked.frame)},
        {.span = {speaker.time, world.now()},
         .at_most = Severity::warning,
         .needs = {watched(seen.lan.sight)}});
  }

  Per<Link, OnLink> links_;
  Per<Node, Speaker> speakers_;
  Check version_{world, member_version};
  Check mixture_{world, query_version};
};

}  // namespace

void add_version_rules(World& world) { world.part<VersionRules>(); }

}  // namespace msnip::conformance::membership
