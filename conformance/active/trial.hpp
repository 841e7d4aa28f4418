#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "conformance/active/outcome.hpp"
#include "conformance/active/plan.hpp"
#include "src/model/data_packet.hpp"
#include "src/model/endpoint.hpp"
#include "src/wire/text.hpp"

namespace msnip::active {

/// How a trial ended. A script throws it to end early.
struct Conclusion {
  Outcome outcome = Outcome::inconclusive;
  std::string observed;
};

/// The device broke the requirement.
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
  virtual void receive(Port port, const Datagram& datagram) = 0;
  virtual void advance() {}
  [[nodiscard]] virtual std::optional<Time> next_deadline() const { return std::nullopt; }
  /// Leaves the device as it was found.
  virtual void withdraw() {}

  [[nodiscard]] Endpoint endpoint(const Address& address, Port port = 0) const {
    return {port, address, plan.revision, plan.settings.code_points};
  }

  const Plan& plan;
  std::optional<Address> device;
  Context* context = nullptr;  ///< of the call that the tester is in

  Time answered;       ///< the device's latest sign of life
  bool shown = false;  ///< whether it has done what the suite is about; if not, nothing passes
  std::vector<std::string> advice;  ///< for the user, on what did not stop the run
};

/// For Suite::bench.
template <class B>
std::unique_ptr<Bench> make_bench(const Plan& plan) {
  return std::make_unique<B>(plan);
}

/// One attempt at a case: what its script waits on, and what it has observed. A run's first trial
/// plays no case: it probes, and then checks after each attempt that the device is alive.
class Trial {
 public:
  using Condition = std::function<bool()>;

  explicit Trial(Bench& bench) : plan(bench.plan), stage_(bench) {}
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  virtual ~Trial() = default;

  /// Finds the device, and what it takes to talk to it. If it gives up, it says what to change.
  virtual Script probe() = 0;
  /// Gives up unless the device answers. It must bear with lost packets and with a faulty device.
  virtual Script check_alive() = 0;
  virtual Script play(const Case& test) { return test.script(*this); }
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
  /// Sends a stimulus, which later expectations count from.
  void send(Outgoing datagram);
  /// Such as "after 0.002 s".
  [[nodiscard]] std::string delay_text(Time time) const;

  const Plan& plan;

 protected:
  /// Leaves what was seen while setting up out of the account.
  void begin_account() { observed_.clear(); }
  void stimulate() { stimulated_ = now(); }
  [[nodiscard]] Time stimulated() const { return stimulated_; }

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

}  // namespace msnip::active
