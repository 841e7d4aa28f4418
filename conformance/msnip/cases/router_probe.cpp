// How a router is reached, what is wrong if it is not, and whether it is still there.

#include "conformance/msnip/cases/router_trial.hpp"

namespace msnip::active {
namespace {

constexpr Duration padded_holdtime = 31s;

std::string why_unreached(const RouterBench& bench, const Address& group) {
  const bool ipv4 = bench.plan.family() == Family::ipv4;
  const auto* const version = ipv4 ? "IGMPv3" : "MLDv2";
  if (bench.misread) return *bench.misread;
  if (bench.older_querier) {
    return fmt::format(
        "the querier {} is older than {}, so a join cannot name its source; set it "
        "to {}",
        *bench.older_querier, version, version);
  }
  if (!bench.queried && !bench.reported) {
    return fmt::format(
        "no querier: no Query followed a leave, and no Report came; check the link, "
        "and switch {} on in the router",
        version);
  }
  const bool one_link = bench.plan.links.size() == 1;
  auto no_effect = fmt::format(
      "joins of {} have no effect; {}name a group of the router's range with --group", group,
      one_link ? "many routers take receivers only from another link, so give "
                 "--receiver-interface; or "
               : "");
  const auto code_points =
      fmt::format("the router may use other code points or another revision; see {} and --draft",
                  ipv4 ? "--igmp-his, --igmp-report" : "--icmpv6-his, --icmpv6-report");
  if (bench.reported) return "the router answers HISs, but " + no_effect;
  if (!bench.queried_source) return no_effect;
  if (one_link) return fmt::format("no Report came: {}. Failing that, {}", no_effect, code_points);
  return "the router takes joins, but answers no HIS: MSNIP may be off, or " + code_points;
}

}  // namespace

// The second follows so soon that the passive rules do not miss an answer to the first. The
// holdtime tells which of the two a Report answers.
Script RouterTrial::solicit_in_both_lengths(Condition answered) {
  solicit(datagram(his(), false));
  co_await until(now() + plan.settings.tolerance.reaction / 2, answered);
  padded_last_ = !answered() && speaks(revisions::holdtime_layout);
  if (padded_last_) solicit(datagram(his(padded_holdtime), true));
  co_await until(now() + patience(), answered);
}

bool RouterTrial::took_six_bytes() const {
  return !padded_last_ ||
         heard_.reports.back().holdtime > in_seconds<std::uint16_t>(padded_holdtime);
}

// From the second round on, the join finds a router that announces but does not answer.
Script RouterTrial::probe() {
  const Time began = now();
  const Condition answered = [&] { return transmitted(shared_groups) > 0; };
  bool announced = false;
  solicit_routers();
  for (std::size_t round = 0; round < 4 && !answered(); ++round) {
    bench_.confirms_joins = round >= 2;
    join(group(probe_groups_++));
    co_await until(now() + patience(), answered);
    announced = answered();
    if (!announced) co_await solicit_in_both_lengths(answered);
  }
  if (!answered()) {
    co_await provoke_queries();
    give_up(why_unreached(bench_, group()));
  }
  bench_.shown = true;
  bench_.pads = !took_six_bytes();
  if (bench_.confirms_joins) {
    bench_.advice.emplace_back(
        "a join alone had no effect, so each was followed by a current-state "
        "record; real receivers will wait for the next Query");
  }
  if (announced) {
    // Only an answer shows that an HIS was lost, and a repeat must not pass for one.
    solicit(short_holdtime);
    co_await outlast(now(), short_holdtime);
    co_await solicit_in_both_lengths(answered);
    if (answered()) bench_.pads = !took_six_bytes();
  }
  if (bench_.pads && answered()) {
    bench_.advice.emplace_back(
        "an HIS of 6 bytes was lost, in the router or in a snooping switch, so "
        "HISs were padded to 8; hosts on this link must pad theirs too");
  }
  // What an earlier run left with the router must not pass for ours.
  co_await outlast(began, short_holdtime);
}

// An older querier passes over a leave that names a source, so one of its own kind follows.
Script RouterTrial::provoke_queries() {
  leave(group(probe_groups_ - 1));
  for (const auto kind : {GroupMessage::Kind::report, GroupMessage::Kind::leave}) {
    bench_.receivers[0].endpoint.send(*bench_.context, {GroupMessage{kind, unmanaged_group()}});
  }
  co_await settle();
}

Script RouterTrial::check_alive() {
  const Condition answered = [&] { return !heard_.reports.empty(); };
  for (int round = 0; round < 3; ++round) {
    solicit();
    co_await until(now() + patience(), answered);
    if (!answered()) join(group(probe_groups_++ % shared_groups));
    co_await until(now() + patience(), answered);
    if (answered()) co_return;
  }
  give_up("no Report");
}

}  // namespace msnip::active
