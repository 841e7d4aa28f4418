#include "conformance/msnip/cases/host_trial.hpp"

#include <algorithm>

namespace msnip::active {
namespace {

Duration longest_his_wait(const Plan& plan) {
  const Duration interval = plan.settings.his_interval.value_or(Timers{}.his_interval);
  return interval + plan.settings.tolerance.of(interval);
}

void require_no_rival(const HostBench& bench) {
  if (!bench.rival) return;
  give_up(fmt::format("another router, {}, speaks to the host; test on a link without one",
                      *bench.rival));
}

}  // namespace

// An unmanaged group floods. A host that waits even so is told to transmit, once its HIS is heard.
Script HostTrial::find_data(Duration longest) {
  const Time began = now();
  const Condition flowing = [&] { return !silent_group(began); };
  unmanage();
  while (!flowing() && now() < began + longest) {
    if (bench.device || bench.his) transmit();
    co_await until(now() + patience() + quiet(), flowing);
    if (!flowing() && (bench.device || bench.his)) manage();
  }
  if (flowing()) co_return;
  give_up(fmt::format("no data came to {}; start the host's application, and check --draft",
                      *silent_group(began)));
}

// What was on its way when the attempt ended proves nothing.
Script HostTrial::check_alive() {
  co_await pause(plan.settings.tolerance.minimum);
  co_await find_data(4 * (patience() + quiet()));
  clean_up();
}

Script HostTrial::probe() {
  co_await find_data(longest_his_wait(plan) + 2 * patience());
  transmit();
  co_await pause(patience());
  for (auto& [group, flow] : bench.flows) flow = {};
  const Condition measured = [&] {
    return std::ranges::all_of(bench.flows,
                               [](const auto& each) { return each.second.packets > 3; });
  };
  co_await pause(2s);
  co_await until(now() + 10s, measured);
  require_no_rival(bench);
  if (!measured()) give_up("the host sends too seldom to tell when it stops");
  for (const auto& [group, flow] : bench.flows) {
    bench.data_gap = std::max(bench.data_gap, flow.longest_gap);
  }
  // A host that does not stop is for the cases to judge.
  clean_up();
  manage();
  co_await pause(patience() + quiet());
  bench.shown = last_data() < now() - quiet();
}

Script HostTrial::play(const Case& test) {
  require_no_rival(bench);
  try {
    co_await test.script(*this);
  } catch (const Conclusion&) {
    require_no_rival(bench);
    throw;
  }
  require_no_rival(bench);
}

// A record is cut short before its HOLD, so that a host which ignores HOLD is rid of it too.
void HostTrial::clean_up() {
  if (!bench.device) return;
  for (const std::size_t router : {std::size_t{0}, second_router}) {
    if (speaks(revisions::holdtime_layout)) transmit_for(1s, router);
    hold(router);
  }
}

GroupRange HostTrial::covering() const {
  GroupRange range = GroupRange::ssm(plan.family());
  for (const Address& group : plan.groups) {
    if (!range.contains(group)) range = range | GroupRange({*Prefix::make(group, 24)});
  }
  return range;
}

GroupRange HostTrial::elsewhere() const {
  const GroupRange taken = covering();
  Address block = Address::v4(0xeffe0000);  // 239.254.0.0
  while (taken.contains(block)) block = address_after(block, 256);
  return GroupRange({*Prefix::make(block, 24)});
}

Duration HostTrial::quiet() const { return 3 * bench.data_gap + plan.settings.tolerance.minimum; }

Duration HostTrial::short_holdtime() const {
  return std::chrono::ceil<std::chrono::seconds>(patience() + 2 * quiet() + leeway({}));
}

void HostTrial::offer(const std::optional<GroupRange>& range) {
  stimulate();
  bench.offer(range);
}

void HostTrial::unmanage() {
  offer(plan.family() == Family::ipv4 ? std::optional(elsewhere()) : std::nullopt);
}

std::vector<Record> HostTrial::records(RecordType type) const {
  std::vector<Record> all;
  all.reserve(plan.groups.size());
  for (const Address& group : plan.groups) all.push_back({type, group});
  return all;
}

Outgoing HostTrial::datagram(Report report, std::size_t router) const {
  if (speaks(revisions::genid_layout)) {
    report.holdtime.reset();
  } else if (!report.holdtime) {
    report.holdtime = in_seconds<std::uint16_t>(usual_holdtime);
  }
  const Address host = bench.device ? *bench.device : bench.his->sender;
  return encode({report}, envelope(report, plan.neighbor(router), host), plan.settings.code_points);
}

Outgoing HostTrial::datagram(RecordType type, std::size_t router) const {
  const auto all = records(type);
  return datagram(Report{.records = all}, router);
}

void HostTrial::transmit_for(Duration holdtime, std::size_t router) {
  const auto all = records(RecordType::transmit);
  send(datagram(Report{.holdtime = in_seconds<std::uint16_t>(holdtime), .records = all}, router));
}

Script HostTrial::given_hold() {
  manage();
  hold();
  co_await provided(expect_stop());
  begin_account();
}

Script HostTrial::given_transmit() {
  co_await given_hold();
  transmit();
  co_await provided(expect_start());
  begin_account();
}

Script HostTrial::given_no_info() {
  co_await given_hold();
  unmanage();
  co_await provided(expect_start());
  begin_account();
}

Script HostTrial::given_his() {
  const Condition heard = [&] { return bench.his.has_value(); };
  co_await until(now() + longest_his_wait(plan), heard);
  if (heard()) co_return;
  give_up(
      fmt::format("no HIS came from {}; a snooping switch drops one that is not padded, and a long "
                  "interval needs --his-interval",
                  *bench.device));
}

Script HostTrial::expect_data_after(Time time) {
  const Time limit = std::max(time, stimulated() + patience()) + quiet();
  const Condition flowing = [&] { return !silent_group(time); };
  co_await until(limit, flowing);
  if (flowing()) co_return;
  fail(fmt::format("no data to {} {}", *silent_group(time), delay_text(now())));
}

Script HostTrial::expect_start() {
  co_await expect_data_after(stimulated());
  saw("data came " + delay_text(now()));
}

Script HostTrial::expect_data() {
  co_await expect_data_after(std::max(now(), stimulated() + patience()));
  saw("data went on");
}

Script HostTrial::expect_stop() {
  const Time due = std::max(now(), stimulated() + patience());
  const Condition late = [&] { return last_data() > due; };
  co_await until(due + quiet(), late);
  if (late()) fail("data still came " + delay_text(last_data()));
  bench.shown = true;
  saw(last_data() > stimulated() ? "data ended " + delay_text(last_data()) : "no more data");
}

Script HostTrial::expect_hold_state() {
  co_await expect_stop();
  transmit();
  co_await provided(expect_start());
}

Script HostTrial::expect_no_data() {
  const Condition came = [&] { return last_data() > stimulated(); };
  co_await until(now() + patience() + quiet(), came);
  if (came()) fail("data came " + delay_text(last_data()));
  saw("no data in " + seconds_text(now() - stimulated()));
}

std::optional<Address> HostTrial::silent_group(Time since) const {
  for (const auto& [group, flow] : bench.flows) {
    if (flow.last <= since) return group;
  }
  return std::nullopt;
}

Time HostTrial::last_data() const {
  Time last = Time::min();
  for (const auto& [group, flow] : bench.flows) last = std::max(last, flow.last);
  return last;
}

}  // namespace msnip::active
