// Unicast replies to a DWR Query, and the querier's summary of them.

#include <algorithm>

#include "conformance/dwr/rules.hpp"
#include "conformance/dwr/tracker.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule dwr_unicast_reply{
    "dwr.unicast-reply",
    Severity::warning,
    "Reply sent to the wrong place",
    "A reply is multicast or goes elsewhere although every open Query asks for unicast, or it "
    "goes to an address that a Query without an Authentication Header named. A multicast Report "
    "counts as a reply only if its sender has reported one of its groups before.",
    {.dwr_05 = "2.4.3.3"},
    revisions::dwr,
    true};

constexpr Rule dwr_summary_missing{
    "dwr.summary-missing",
    Severity::warning,
    "Unicast replies not summarised",
    "The querier got unicast replies and did not multicast all their groups at the end of the "
    "response time, so the other border routers do not learn of them. A querier that is replaced, "
    "restarts or is never heard again is exempt.",
    {.dwr_05 = "6.6"},
    revisions::dwr,
    true};

constexpr Rule dwr_summary{
    "dwr.summary",
    Severity::error,
    "Summary without the S bit",
    "At the end of the response time the querier multicasts the groups of the unicast replies "
    "without a global padding option that has S set, and sends no proper summary besides.",
    {.dwr_05 = "6.6"},
    revisions::dwr - Revision::dwr_00};

class DwrUnicastRules : DwrRules {
 public:
  explicit DwrUnicastRules(World& capture) : DwrRules(capture) {
    domains.query.connect<&DwrUnicastRules::on_query>(this);
    domains.report.connect<&DwrUnicastRules::on_report>(this);
    domains.leave.connect<&DwrUnicastRules::on_leave>(this);
  }

 private:
  /// A group that a summary has to name. Its timer is that summary's deadline.
  struct Debt {
    DwrRouter* querier = nullptr;
    FrameNumber frame = 0;  ///< of the reply, or of a summary that lacks the mark
    Time time;
    Time response_ends;
    bool unmarked = false;
  };

  /// Where the open Queries want their replies. Timers are the ends of their response times.
  struct Requests {
    TimedMap<Address, std::monostate> wanted;
    TimedMap<Address, std::monostate> unauthenticated;
    Address latest;
    Time multicast_until = never;
    dwr::GroupMap<Debt> debts;
    Footprint footprint;
  };

  Requests& requests_of(const DwrDomain& domain) {
    Requests& requests = requests_[domain];
    while (requests.wanted.take_due(world.now()) ||
           requests.unauthenticated.take_due(world.now())) {
    }
    requests.footprint.update(
        world, requests.wanted.size() + requests.unauthenticated.size() + requests.debts.size());
    return requests;
  }

  void on_query(const DwrSeen& seen) {
    Requests& requests = requests_of(seen.domain);
    const dwr::Timers& timers = seen.border.timers;
    const dwr::Content& content = seen.content;
    const Time closes =
        world.now() + margins.reply(content.general() ? timers.response : timers.fast_response);
    const auto open = [&](auto& addresses, const Address& address) {
      const auto known = addresses.entries().find(address);
      if (known == addresses.entries().end() || known->second.due < closes) {
        addresses.set(address, closes, {});
      }
    };

    const Address to = dwr::reply_address(seen.packet, content);
    if (!to.is_multicast()) {
      open(requests.wanted, to);
      requests.latest = to;
    } else if (content.reply_to) {
      open(requests.unauthenticated, *content.reply_to);
    }
    // In dwr-00 the address counts only for a router that has a key, which no capture shows.
    const bool optional = content.reply_to && seen.header.format == DwrFormat::dwr_00;
    if (to.is_multicast() || optional || !content.caveats.none()) {
      requests.multicast_until = std::max(requests.multicast_until, closes);
    }
  }

  void on_report(const DwrSeen& seen) {
    Requests& requests = requests_of(seen.domain);
    if (seen.summary) return on_summary(seen, requests.debts);
    const Address& to = seen.packet.destination;
    if (requests.wanted.find(to) != nullptr) {
      unicast_reply_.met(*seen.router.node);
      return await_summary(seen, requests.debts);
    }
    if (!seen.multicast() && requests.unauthenticated.find(to) != nullptr) {
      return unicast_reply_.broken(at(seen), [&] {
        return Words{"a multicast reply", fmt::format("one to {}", to),
                     "The router follows an address in a Query that has no Authentication Header, "
                     "so anyone can aim its replies at a victim."};
      });
    }
    if (seen.multicast() && requests.unauthenticated.size() > 0)
      unicast_reply_.met(*seen.router.node);
    if (requests.wanted.size() > 0 && world.now() > requests.multicast_until) {
      judge_stray(seen, requests.latest);
    }
  }

  void judge_stray(const DwrSeen& seen, const Address& wanted) {
    const DwrDomain& domain = seen.domain;
    const auto old_news = [&](const dwr::Entry& entry) {
      const DwrClaim* claim = domain.claims.find(entry.groups);
      return is_old_news(seen, entry.groups) || (claim != nullptr && claim->before == &seen.router);
    };
    const bool reply = !seen.multicast() || std::ranges::any_of(seen.content.entries, old_news);
    // It could be the answer to a Query from before the capture.
    if (!reply || !domain.watched_since(world.now() - domain.election.timers().response)) {
      return unicast_reply_.out_of_sight(*seen.router.node);
    }
    unicast_reply_.broken(at(seen), [&] {
      return Words{fmt::format("a reply to {}", wanted),
                   fmt::format("one to {}", seen.packet.destination),
                   "The router does not send its reply where the Query's unicast option asks."};
    });
  }

  void await_summary(const DwrSeen& seen, dwr::GroupMap<Debt>& debts) {
    DwrDomain& domain = seen.domain;
    const auto addressee = domain.routers.find(seen.packet.destination);
    if (addressee == domain.routers.end() || !addressee->second.border) return;
    const DwrBorder& border = *addressee->second.border;
    // A reply at the last moment may arrive after the summary has left.
    if (world.now() > border.unicast_ends - margins.crossing) return;

    const Time deadline = margins.summary_deadline(border);
    for (const dwr::Entry& entry : seen.content.entries) {
      if (!entry.caveats.none()) continue;
      debts.set(entry.groups, deadline,
                {&addressee->second, seen.packet.frame, world.now(), border.unicast_ends});
    }
    world.timers.at(deadline, [this, &domain] { review(domain); });
  }

  void on_summary(const DwrSeen& seen, dwr::GroupMap<Debt>& debts) {
    const bool marked = seen.content.summary_mark;
    if (marked) summary_.met(*seen.router.node);
    const DwrBorder& border = *seen.router.border;
    for (const dwr::Entry& entry : seen.content.entries) {
      if (marked || seen.header.format == DwrFormat::dwr_00) {
        if (debts.erase_overlaps(entry.groups)) missing_.met(*seen.router.node);
        continue;
      }
      // A border router can have members too, and may be speaking for those.
      for (const Prefix& groups : debts.within(entry.groups)) {
        const auto [deadline, debt] = debts.entries().at(groups);
        const Time early = debt.response_ends - tolerance.of(border.timers.response);
        if (debt.querier != &seen.router || world.now() < early) continue;
        debts.set(groups, deadline,
                  {debt.querier, seen.packet.frame, world.now(), debt.response_ends, true});
      }
    }
  }

  void on_leave(const DwrSeen& seen) {
    auto& debts = requests_[seen.domain].debts;
    for (const dwr::Entry& entry : seen.content.entries) debts.erase_overlaps(entry.groups);
  }

  void review(DwrDomain& domain) {
    std::optional<std::pair<Prefix, Debt>> worst;
    while (const auto due = requests_[domain].debts.take_due(world.now())) {
      if (!worst || worst->second.unmarked) worst = due;
    }
    if (!worst || !domain.watched_since(worst->second.time)) return;
    const auto& [groups, debt] = *worst;
    const Place place{*debt.querier->node, debt.frame, debt.time, {}, groups.address()};
    if (debt.unmarked) {
      missing_.met(place.subject);
      summary_.broken(place, [] {
        return Words{"a global padding option with S set", "none",
                     "The summary of unicast replies is not marked as one, so it suppresses "
                     "the Reports of the routers that have the members."};
      });
    } else if (domain.querier(world.now()) == debt.querier) {
      missing_.suspect(
          place,
          Words{"a summary at the end of the response time",
                fmt::format("none that names {}", groups_text(groups)),
                "The querier did not pass this unicast reply on, so the other border routers "
                "do not learn of the group."},
          left_undone(*debt.querier, domain, debt.time,
                      debt.querier->border->timers.other_querier()));
    }
  }

  Per<DwrDomain, Requests> requests_;
  Check unicast_reply_{world, dwr_unicast_reply};
  Check missing_{world, dwr_summary_missing};
  Check summary_{world, dwr_summary};
};

}  // namespace

void add_dwr_unicast_rules(World& world) { world.part<DwrUnicastRules>(); }

}  // namespace msnip::conformance
