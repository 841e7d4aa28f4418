#include "conformance/membership/cases/querier_trial.hpp"

#include <algorithm>

namespace msnip::active {
namespace {

/// The sources that are asked about. The unspecified address stands for the group.
std::set<Address> topics_of(const std::vector<QuerierTrial::Asked>& queries) {
  std::set<Address> all;
  for (const auto& query : queries) {
    all.insert(query.sources.begin(), query.sources.end());
    if (query.sources.empty()) all.insert(query.group.masked(0));
  }
  return all;
}

/// Such as "the group and 198.51.100.1".
std::string topics_text(const std::set<Address>& topics) {
  std::vector<std::string> names;
  names.reserve(topics.size());
  for (const Address& topic : topics)
    names.push_back(topic.is_unspecified() ? "the group" : topic.to_string());
  return fmt::to_string(fmt::join(names, " and "));
}

}  // namespace

Script QuerierTrial::provoke(MembershipVersion of) {
  group_ = bench.new_group();
  send(report_of({FilterType::to_exclude, group_}, of));
  co_await pause(100ms);
  send(report_of({FilterType::to_include, group_}, of));
  const Condition asked = [&] { return !queries().empty(); };
  co_await until(now() + patience(), asked);
}

Script QuerierTrial::probe() {
  using enum MembershipVersion;
  for (const MembershipVersion of : {igmpv3, igmpv2, igmpv3, igmpv2}) {
    co_await provoke(of);
    bench.shown = !queries().empty();
    if (bench.shown) co_return;
  }
  give_up(
      "no Query followed a join and a leave; check the cable and --device, and that the device is "
      "the querier, speaks at least IGMPv2, and has fast leave switched off");
}

Script QuerierTrial::check_alive() {
  // A non-querier shows no sign of life, so no case reaches a verdict on one.
  if (bench.deposed) co_return;
  const Time since = now();
  for (int round = 0; round < 4 && bench.answered <= since; ++round) {
    co_await provoke(round % 2 == 0 ? version() : MembershipVersion::igmpv2);
  }
  if (bench.answered <= since) give_up("no Query");
}

Script QuerierTrial::play(const Case& test) {
  if (bench.deposed) give_up("the device has not taken over again since an earlier case");
  co_await test.script(*this);
}

void QuerierTrial::clean_up() {
  if (std::exchange(joined_, false)) send(leave());
}

void QuerierTrial::change_group() {
  clean_up();
  group_ = bench.new_group();
}

Outgoing QuerierTrial::record(FilterType type, std::string_view letters) const {
  return report_of({type, group_, sources(letters)}, version());
}

Outgoing QuerierTrial::older(FilterType type, MembershipVersion of) const {
  return report_of({type, group_}, of);
}

Script QuerierTrial::given(Outgoing report) {
  joined_ = true;
  send(std::move(report));
  co_await pause(100ms);
}

std::vector<QuerierTrial::Asked> QuerierTrial::queries_for(const Address& about, Time since) const {
  std::vector<Asked> found;
  for (const Asked& query : bench.queries) {
    if (query.group == about && query.time > since) found.push_back(query);
  }
  return found;
}

Script QuerierTrial::expect_query(Outgoing stimulus, std::string_view letters) {
  const Address whole = group_.masked(0);
  std::set<Address> right;
  for (const char& letter : letters) {
    right.insert(letter == '*' ? whole : sources(std::string_view(&letter, 1)).front());
  }
  send(std::move(stimulus));
  const Condition covered = [&] { return std::ranges::includes(topics_of(queries()), right); };
  co_await until(now() + patience(), covered);
  co_await pause(50ms);  // for a Query too many
  if (queries().empty()) fail("no Query came in " + seconds_text(patience()));
  if (topics_of(queries()) != right) {
    fail(fmt::format("it asked about {}, not about {}", topics_text(topics_of(queries())),
                     topics_text(right)));
  }
  saw(fmt::format("a Query for {} {}", topics_text(right), delay_text(queries().front().time)));
}

Script QuerierTrial::expect_no_query(Outgoing stimulus) {
  send(std::move(stimulus));
  co_await pause(patience());
  if (!queries().empty()) fail("a Query for the group came " + delay_text(queries().front().time));
  saw("no Query");
}

Script QuerierTrial::expect_querier() {
  change_group();
  co_await given_member();
  co_await expect_query(leave());
}

Script QuerierTrial::let_queries_end() {
  constexpr std::size_t most = 32;
  for (std::size_t seen = 0; seen < queries().size();) {
    seen = queries().size();
    if (seen > most) give_up("the Queries for the group do not end");
    co_await until(queries().back().time + queries().back().response + patience());
  }
}

}  // namespace msnip::active
