#pragma once

#include <functional>
#include <memory>
#include <string>

#include "conformance/active/outcome.hpp"
#include "conformance/active/plan.hpp"
#include "src/model/endpoint.hpp"
#include "src/wire/text.hpp"

namespace msnip::active {

/// How a trial ended. A script throws it to end early.
struct Conclusion {
  Outcome outcome = Outcome::inconclusive;
  std::string observed;
};

/// The device broke the draft.
[[noreturn]] inline void fail(std::string observed) {
  throw Conclusion{Outcome::fail, std::move(observed)};
}
/// Nothing can be said of the device.
[[noreturn]] inline void give_up(std::string observed) {
  throw Conclusion{Outcome::inconclusive, std::move(observed)};
}

/// A precondition or a control: if the step fails, the case is inconclusive.
Script provided(Script step);

class Trial;

/// The nodes that the tester plays and what they have heard, which all trials share.
class Bench {
 public:
  explicit Bench(const Plan& run_plan) : plan(run_plan), device(run_plan.device) {}
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;
  virtual ~Bench() = default;

  virtual std::unique_ptr<Trial> new_trial() = 0;
  virtual void receive(const Datagram& datagram) = 0;
  virtual void advance() {}
  [[nodiscard]] virtual std::optional<Time> next_deadline() const { return std::nullopt; }
  /// Leaves the device as it was found.
  virtual void withdraw() {}

  [[nodiscard]] Endpoint endpoint(const Address& address) const {
    return {0, address, plan.revision, plan.settings.code_points};
  }

  const Plan& plan;
  std::optional<Address> device;
  Context* context = nullptr;  ///< of the call that the tester is in
};

/// One attempt at a case: what its script waits on, and what it has observed.
class Trial {
 public:
  using Condition = std::function<bool()>;

  explicit Trial(Bench& bench) : plan(bench.plan), stage_(bench) {}
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  virtual ~Trial() = default;

  /// Finds the device, and what it takes to talk to it.
  virtual Script make_contact() = 0;
  virtual Script play(const Case& test) = 0;
  /// Takes back what the script has left with the device.
  virtual void clean_up() {}

  /// Lets the script look at the world again.
  void wake() { std::exchange(waiting_, {}).resume(); }
  [[nodiscard]] Time deadline() const { return deadline_; }
  [[nodiscard]] const std::string& observed() const { return observed_; }

  // For scripts.
  [[nodiscard]] Time now() const { return stage_.context->now; }
  [[nodiscard]] bool speaks(Revisions trait) const { return trait.overlaps(plan.revision); }
  /// How long the device has to react.
  [[nodiscard]] Duration patience() const;
  /// How far from its holdtime a record may end.
  [[nodiscard]] Duration leeway(Duration holdtime) const;

  /// Waits for the condition, if there is one, but not past the deadline.
  Script until(Time deadline, Condition met = {});
  Script pause(Duration time) { return until(now() + time); }
  /// Adds to the account of a pass.
  void saw(std::string_view text);

  const Plan& plan;

 protected:
  /// Sends a stimulus, which later expectations count from.
  void send(Outgoing datagram);
  /// Leaves what was seen while setting up out of the account.
  void begin_account() { observed_.clear(); }
  void stimulate() { stimulated_ = now(); }
  [[nodiscard]] Time stimulated() const { return stimulated_; }
  /// Such as "after 0.002 s".
  [[nodiscard]] std::string delay_text(Time time) const;

 private:
  /// Suspends a script until wake().
  struct Parking : std::suspend_always {
    std::coroutine_handle<>* place;

    void await_suspend(std::coroutine_handle<> script) const { *place = script; }
  };

  Bench& stage_;
  std::coroutine_handle<> waiting_;
  Time deadline_;
  Time stimulated_;
  std::string observed_;
};

/// The same datagram with a checksum that does not verify.
Outgoing with_bad_checksum(Outgoing datagram);
Outgoing without_router_alert(Outgoing datagram);

}  // namespace msnip::active
