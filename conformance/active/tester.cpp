#include "conformance/active/tester.hpp"

#include <algorithm>

#include "src/model/deadlines.hpp"

namespace msnip::active {
namespace {

/// Between the beginnings of cases, so that no rate limit on the device is met.
constexpr Duration case_stagger = std::chrono::milliseconds(200);

CaseResult before_the_run(const Plan& plan, const Case& test) {
  if (plan.applies(test)) return {{Outcome::inconclusive, "the run ended before it did"}, test};
  const auto only = test.applies_to.overlaps(plan.revision) ? std::string(family_name(*test.family))
                                                            : test.applies_to.to_string();
  return {{Outcome::not_applicable, "only for " + only}, test, true};
}

Conclusion conclusion_of(const Script& script, const Trial& trial) {
  try {
    script.await_resume();
    return {Outcome::pass, trial.observed()};
  } catch (const Conclusion& conclusion) {
    return conclusion;
  }
}

std::string stimulus_text(const Outgoing& datagram, const Plan& plan) {
  constexpr std::size_t longest = 70;
  const auto message =
      decode(datagram.view(), {plan.settings.code_points, pin(revisions::all, plan.revision)});
  const auto text = message ? summary(*message) : counted(datagram.payload.size(), "byte");
  return text.size() > longest ? text.substr(0, longest) + "..." : text;
}

}  // namespace

Tester::Tester(Plan plan) : plan_(std::move(plan)) { plan_.validate(); }

void Tester::start(Context& context) {
  stop(context);
  bench_ = plan_.suite->bench(plan_);
  bench_->context = &context;
  started_ = context.now;
  probed_ = false;
  account_ = {};
  results_.clear();
  for (const Case& test : plan_.selected()) results_.push_back(before_the_run(plan_, test));
  for (CaseResult& result : results_) {
    if (!result.concluded) waiting_.push_back({&result});
  }
  watcher_ = bench_->new_trial();
  if (!waiting_.empty()) watch_.emplace(watcher_->probe()).begin();
  advance(context);
}

void Tester::stop(Context& context) {
  if (!bench_) return;
  bench_->context = &context;
  for (const Attempt& attempt : attempts_) attempt.trial->clean_up();
  watcher_->clean_up();
  bench_->withdraw();
  account_.device = bench_->device;
  account_.shown = probed_ && bench_->shown;
  account_.advice = bench_->advice;
  if (probed_ && !bench_->shown && finished()) account_.advice.emplace_back(plan_.suite->not_shown);
  stimuli_.clear();
  waiting_.clear();
  attempts_.clear();
  ended_.clear();
  watched_.clear();
  watch_.reset();
  watcher_.reset();
  bench_.reset();
}

void Tester::receive(Context& context, Port port, const Datagram& datagram) {
  if (!bench_) return;
  bench_->context = &context;
  bench_->receive(port, datagram);
  advance(context);
}

void Tester::advance(Context& context) {
  if (!bench_) return;
  bench_->context = &context;
  bench_->advance();
  for (Attempt& attempt : attempts_) step(attempt, [&] { attempt.trial->wake(); });
  if (has_room() && next_begin_ <= context.now) {
    next_begin_ = context.now + case_stagger;
    begin(std::move(waiting_.front()));
    waiting_.pop_front();
  }
  std::erase_if(attempts_, [](const Attempt& attempt) { return attempt.script.await_ready(); });
  watch();
  if (bench_ && finished()) stop(context);
}

std::optional<Time> Tester::next_deadline() const {
  if (!bench_) return std::nullopt;
  auto next = bench_->next_deadline();
  if (has_room()) next = earliest({next, next_begin_});
  if (watch_) next = earliest({next, watcher_->deadline()});
  for (const Attempt& attempt : attempts_) next = earliest({next, attempt.trial->deadline()});
  return next;
}

bool Tester::has_room() const {
  if (waiting_.empty() || !probed_) return false;
  // Ordinary cases come first, so only their like can be running.
  const bool shares =
      plan_.suite->overlaps && waiting_[0].result->test.kind == Case::Kind::ordinary;
  return shares || is_idle();
}

void Tester::begin(Turn turn) {
  auto trial = bench_->new_trial();
  Script script = trial->play(turn.result->test);
  attempts_.push_back({std::move(turn), std::move(trial), std::move(script)});
  step(attempts_.back(), [&] { attempts_.back().script.begin(); });
}

void Tester::step(Attempt& attempt, const std::function<void()>& resume) {
  const Context& context = *bench_->context;
  const std::size_t before = context.output.size();
  resume();
  if (attempt.script.await_ready()) {
    attempt.trial->clean_up();
    attempt.turn.conclusion = conclusion_of(attempt.script, *attempt.trial);
    ended_.push_back(attempt.turn);
  }
  for (const Output& output : std::span(context.output).subspan(before)) {
    stimuli_.push_back({context.now, attempt.turn.result->test.id, output.datagram});
  }
}

void Tester::watch() {
  if (watch_) watcher_->wake();
  while (watch_ ? watch_->await_ready() : !ended_.empty()) {
    if (!watch_) {
      watched_ = std::exchange(ended_, {});
      watch_.emplace(watcher_->check_alive()).begin();
      continue;
    }
    const Conclusion found = conclusion_of(*watch_, *watcher_);
    if (found.outcome != Outcome::pass) {
      probed_ ? mourn() : bench_->advice.push_back(found.observed);
      return stop(*bench_->context);
    }
    probed_ = true;
    watch_.reset();
    for (const Turn& turn : std::exchange(watched_, {})) conclude(turn);
  }
}

void Tester::conclude(const Turn& turn) {
  const auto& [result, earlier_failure, conclusion] = turn;
  const bool failed = conclusion.outcome == Outcome::fail;
  if (failed && !earlier_failure) {
    waiting_.push_front({result, conclusion.observed});
  } else if (!failed && earlier_failure) {
    record(*result,
           {Outcome::inconclusive, "only the first of two attempts failed: " + *earlier_failure});
  } else {
    record(*result, conclusion);
  }
}

void Tester::record(CaseResult& result, Conclusion conclusion) const {
  static_cast<Conclusion&>(result) = std::move(conclusion);
  result.concluded = true;
  if (on_result) on_result(result);
}

// What killed the device came shortly before its last answer, or after it.
void Tester::mourn() {
  const auto after = std::ranges::lower_bound(stimuli_, bench_->answered, {}, &Stimulus::time);
  const auto first = after - std::min<std::ptrdiff_t>(2, after - stimuli_.begin());
  const auto last = after + std::min<std::ptrdiff_t>(3, stimuli_.end() - after);
  std::string text = fmt::format("the device stopped answering: it was last heard {} into the run",
                                 seconds_text(bench_->answered - started_));
  for (auto each = first; each != last; ++each) {
    text += fmt::format("{} at {} \"{}\" ({})", each == first ? ", and the stimuli then were" : ",",
                        seconds_text(each->time - started_), stimulus_text(each->datagram, plan_),
                        each->case_id);
  }
  account_.death = text;
  CaseResult& latest = *watched_.back().result;
  if (latest.test.kind == Case::Kind::stress) record(latest, {Outcome::fail, text});
}

}  // namespace msnip::active
