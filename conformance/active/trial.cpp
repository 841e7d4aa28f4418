#include "conformance/active/trial.hpp"

namespace msnip::active {

Script provided(Script step) {
  try {
    co_await step;
  } catch (const Conclusion& conclusion) {
    if (conclusion.outcome != Outcome::fail) throw;
    give_up("a step that the case rests on did not work: " + conclusion.observed);
  }
}

Duration Trial::patience() const {
  return plan.settings.tolerance.reaction + plan.settings.tolerance.minimum;
}

Duration Trial::leeway(Duration holdtime) const {
  return plan.settings.tolerance.of(holdtime) + plan.settings.tolerance.rounding;
}

Script Trial::until(Time deadline, Condition met) {
  const Parking parking{.place = &waiting_};
  deadline_ = deadline;
  while (now() < deadline && !(met && met())) co_await parking;
}

void Trial::saw(std::string_view text) {
  if (!observed_.empty()) observed_ += "; ";
  observed_ += text;
}

void Trial::send(Outgoing datagram) {
  stimulate();
  stage_.context->send(0, std::move(datagram));
}

std::string Trial::delay_text(Time time) const {
  return "after " + seconds_text(time - stimulated_);
}

}  // namespace msnip::active
