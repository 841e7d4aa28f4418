#include "conformance/membership/cases/member_trial.hpp"

#include <algorithm>

#include "msnip/model/group_range.hpp"

namespace msnip::active {
namespace {

/// What an IGMPv1 host may take, whatever the Query says.
constexpr Duration igmpv1_response = QueryTimers{}.response;

}  // namespace

Script MemberTrial::search(MembershipVersion of) {
  ask(datagram(query_body(of, brief)));
  co_await await(igmpv1_response * 9 / 8 + patience());
}

Script MemberTrial::probe() {
  using enum MembershipVersion;
  // An older Query comes last, since it makes a newer host fall back.
  for (const MembershipVersion of : {igmpv3, igmpv3, igmpv2}) {
    co_await search(of);
    if (find() != nullptr) break;
  }
  const Heard* answer = find();
  if (answer == nullptr) {
    give_up(
        fmt::format("no valid Report of {} answered three Queries; check the cable, --device, "
                    "and that the device has joined the group",
                    group()));
  }
  bench.shown = true;
  bench.version = answer->version;
  const auto& named = answer->record.sources;
  bench.filter = {answer->record.type == FilterType::is_exclude, {named.begin(), named.end()}};
  if (filters()) co_return;
  bench.advice.push_back(fmt::format(
      "the device answers in {}. If it knows a newer version, it has heard an older querier: take "
      "that away, wait 400 s, and test again",
      name_of(version())));
  co_await drain();
}

Script MemberTrial::drain() {
  if (mode() == MembershipVersion::igmpv3) co_return;
  for (int round = 0; round < 2; ++round) co_await search(mode());
}

Script MemberTrial::check_alive() {
  for (int round = 0; round < 3 && bench.answered <= bench.asked; ++round) co_await search(mode());
  if (bench.answered <= bench.asked) give_up("no answer");
}

void MemberTrial::clean_up() {
  if (left_) command(true);
}

Outgoing MemberTrial::general_query(Duration response) const {
  return datagram(query_body(mode(), response));
}

Outgoing MemberTrial::group_query(const Address& about, std::span<const Address> listed,
                                  Duration response) const {
  MembershipQuery query = query_body(mode(), response);
  query.group = about;
  query.sources = listed;
  return datagram(query);
}

Address MemberTrial::wanted_source() const {
  const SourceFilter& filter = bench.filter;
  if (!filter.excludes && !filter.sources.empty()) return *filter.sources.begin();
  return unlisted_source();
}

Address MemberTrial::unlisted_source() const {
  Address source = sources("a").front();
  while (bench.filter.sources.contains(source)) source = address_after(source, 1);
  return source;
}

std::optional<Address> MemberTrial::unwanted_source() const {
  const SourceFilter& filter = bench.filter;
  if (!filter.excludes) return unlisted_source();
  return filter.sources.empty() ? std::nullopt : std::optional(*filter.sources.begin());
}

void MemberTrial::ask(Outgoing query) {
  const auto message = decode(query.view());
  const auto* body = message && !message->fault ? message->as<MembershipQuery>() : nullptr;
  response_ = body != nullptr ? body->max_response(plan.family()) : brief;
  if (mode() == MembershipVersion::igmpv1) response_ = igmpv1_response;
  bench.heard.clear();
  bench.asked = now();
  send(std::move(query));
}

const MemberTrial::Heard* MemberTrial::find(const Match& match) const {
  const auto found = std::ranges::find_if(bench.heard, [&](const Heard& heard) {
    return heard.record.group == group() && match(heard);
  });
  return found == bench.heard.end() ? nullptr : &*found;
}

Script MemberTrial::await(Duration longest, Match match) {
  const Condition met = [&] { return find(match) != nullptr; };
  co_await until(stimulated() + longest, met);
}

Script MemberTrial::expect_answer() {
  // Timers run late in proportion. Waiting on keeps a late answer out of the next attempt.
  const Duration limit = response_ + response_ / 8 + patience();
  co_await await(limit + 2s);
  const Heard* answer = find();
  if (answer == nullptr) accuse("no answer came in " + seconds_text(now() - stimulated()));
  const std::string text = fmt::format("{} {}", describe(*answer), delay_text(answer->time));
  if (answer->time > stimulated() + limit) {
    fail(fmt::format("{}, and the response time was {}", text, seconds_text(response_)));
  }
  begin_account();
  saw(text);
}

Script MemberTrial::expect_answer_to(Outgoing query) {
  ask(std::move(query));
  co_await expect_answer();
}

Script MemberTrial::expect_silence() {
  co_await await(response_ + patience());
  if (const Heard* answer = find()) {
    accuse(fmt::format("it answered with {} {}", describe(*answer), delay_text(answer->time)));
  }
}

Script MemberTrial::expect_ignored(Outgoing query) {
  ask(std::move(query));
  co_await expect_silence();
  co_await provided(expect_answer_to(general_query()));
  begin_account();
  saw("no answer, and then one to a valid Query");
}

void MemberTrial::accuse(const std::string& observed) const {
  if (bench.disturbed_until + patience() < stimulated()) fail(observed);
  give_up(
      fmt::format("{}, but {} may be the cause; test on a link without other queriers or members",
                  observed, bench.disturber));
}

std::string MemberTrial::describe(const Heard& heard) const {
  if (heard.version != MembershipVersion::igmpv3) {
    return fmt::format("an {} {}", name_of(heard.version), heard.is_state() ? "Report" : "Leave");
  }
  return record_text(heard.record);
}

Script MemberTrial::fall_back(MembershipVersion older, Duration response) {
  require(version() == older || !GroupRange::ssm(plan.family()).contains(group()),
          "older versions cannot report a group of the SSM range");
  bench.lowered_to = older;
  co_await expect_answer_to(general_query(response));
  if (find()->version > older) {
    fail(fmt::format("it answered an {} Query with {}", name_of(older), describe(*find())));
  }
}

void MemberTrial::command(bool joins) {
  bench.heard.clear();
  stimulate();
  bench.asked = now();
  left_ = !joins;
  plan.command(joins);
}

Script MemberTrial::change(bool joins) {
  require_command();
  if (!joins) begin_account();
  command(joins);
  const Match tells = [joins](const Heard& heard) {
    const auto& [type, about, named] = heard.record;
    return joins !=
           (type == FilterType::block || (type == FilterType::to_include && named.empty()));
  };
  co_await await(command_time, tells);
  announced.reset();
  if (const Heard* first = find(tells)) {
    announced = *first;
    co_return;
  }
  ask(general_query());
  co_await await(response_ + patience());
  if (joins == (find() != nullptr)) co_return;
  give_up(fmt::format("the command did not make it {} in {}", joins ? "join" : "leave",
                      seconds_text(command_time)));
}

Script MemberTrial::rejoin() {
  co_await join();
  co_await drain();
}

}  // namespace msnip::active
