#include "conformance/active/tester.hpp"

#include "conformance/active/host_bench.hpp"
#include "conformance/active/router_bench.hpp"

namespace msnip::active {
namespace {

/// Between the beginnings of cases, so that no rate limit on the device is met.
constexpr Duration case_stagger = 200ms;

CaseResult before_the_run(const Plan& plan, const Case& test) {
  if (plan.applies(test)) return {{Outcome::inconclusive, "the run ended before it did"}, test};
  const bool of_revision = test.applies_to.overlaps(plan.revision);
  return {{Outcome::not_applicable,
           of_revision ? "only for IPv4" : fmt::format("only for {}", test.applies_to)},
          test};
}

Conclusion conclusion_of(const Script& script, const Trial& trial) {
  try {
    script.await_resume();
    return {Outcome::pass, trial.observed()};
  } catch (const Conclusion& conclusion) {
    return conclusion;
  }
}

}  // namespace

Tester::Tester(Plan plan) : plan_(std::move(plan)) { plan_.validate(); }

void Tester::start(Context& context) {
  stop(context);
  if (plan_.role == Role::router) {
    bench_ = std::make_unique<RouterBench>(plan_);
  } else {
    bench_ = std::make_unique<HostBench>(plan_);
  }
  results_.clear();
  for (const Case& test : plan_.selected()) results_.push_back(before_the_run(plan_, test));
  for (CaseResult& result : results_) {
    if (plan_.applies(result.test)) waiting_.push_back({&result});
  }
  if (!waiting_.empty()) waiting_.emplace_front();
  advance(context);
}

void Tester::stop(Context& context) {
  if (!bench_) return;
  bench_->context = &context;
  for (const Attempt& attempt : attempts_) attempt.trial->clean_up();
  bench_->withdraw();
  attempts_.clear();
  waiting_.clear();
  bench_.reset();
}

void Tester::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  if (!bench_) return;
  bench_->context = &context;
  bench_->receive(datagram);
  advance(context);
}

void Tester::advance(Context& context) {
  if (!bench_) return;
  bench_->context = &context;
  bench_->advance();
  for (const Attempt& attempt : attempts_) attempt.trial->wake();
  if (has_room() && next_begin_ <= context.now) {
    next_begin_ = context.now + case_stagger;
    begin(std::move(waiting_.front()));
    waiting_.pop_front();
  }
  std::erase_if(attempts_, [&](const Attempt& attempt) {
    if (attempt.script.await_ready()) conclude(attempt);
    return attempt.script.await_ready();
  });
  if (finished()) stop(context);
}

std::optional<Time> Tester::next_deadline() const {
  if (!bench_) return std::nullopt;
  auto next = bench_->next_deadline();
  if (has_room()) next = earliest({next, next_begin_});
  for (const Attempt& attempt : attempts_) next = earliest({next, attempt.trial->deadline()});
  return next;
}

// A router keeps each source apart, but all cases would share a host's one state.
bool Tester::is_alone(const Turn& turn) const {
  return plan_.role == Role::host || turn.result == nullptr || turn.result->test.alone;
}

bool Tester::has_room() const {
  if (waiting_.empty()) return false;
  return attempts_.empty() || (!is_alone(waiting_.front()) && !is_alone(attempts_.front().turn));
}

void Tester::begin(Turn turn) {
  auto trial = bench_->new_trial();
  Script script = turn.result != nullptr ? trial->play(turn.result->test) : trial->make_contact();
  attempts_.push_back({std::move(turn), std::move(trial), std::move(script)});
  attempts_.back().script.begin();
}

void Tester::conclude(const Attempt& attempt) {
  attempt.trial->clean_up();
  Conclusion conclusion = conclusion_of(attempt.script, *attempt.trial);
  const auto& [result, earlier_failure] = attempt.turn;
  if (result == nullptr) {
    if (conclusion.outcome == Outcome::pass) return;
    for (const Turn& turn : std::exchange(waiting_, {}))
      turn.result->observed = conclusion.observed;
    return;
  }
  if (conclusion.outcome == Outcome::fail && !earlier_failure) {
    waiting_.push_front({result, conclusion.observed});
    return;
  }
  if (conclusion.outcome != Outcome::fail && earlier_failure) {
    conclusion = {Outcome::inconclusive,
                  "only the first of two attempts failed: " + *earlier_failure};
  }
  static_cast<Conclusion&>(*result) = std::move(conclusion);
  if (on_result) on_result(*result);
}

}  // namespace msnip::active
