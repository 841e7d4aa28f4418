#include "conformance/engine/check.hpp"

namespace msnip::conformance {

Finding Check::breach(const Place& place, Words words) const {
  const Rule& rule = *tally_.rule;
  return {.rule = &rule,
          .severity = rule.level,
          .subject = place.subject.address,
          .frames = {place.frame},
          .expected = std::move(words.expected),
          .observed = std::move(words.observed),
          .message = std::move(words.message),
          .reference = reference_for(rule, place.subject.link.revisions(), place.message),
          .link = place.subject.link.id,
          .time = place.time,
          .source = place.source,
          .group = place.group};
}

void Check::fail_out_of_turn(const Node& node, const Step& step, Duration interval,
                             std::string_view message) {
  const Duration slack = world_.settings.tolerance.of(interval);
  const bool late = step.kind == Step::Kind::late;
  const bool missing = late && off_grid(step.gap, interval, 1U << 16U) <= slack;
  Finding finding = breach(
      at(node, step),
      {fmt::format("{} after the one before, give or take {}", seconds_text(interval),
                   seconds_text(slack)),
       seconds_text(step.gap),
       missing ? fmt::format("A periodic {} is missing: it was not sent, or it was lost.", message)
               : fmt::format("A periodic {} is {}, and no restart explains it.", message,
                             late ? "late" : "early")});
  undecided();
  const Measured measured{step.span(), abs(step.gap - interval) - slack, late};
  world_.clock.unless_stepped(
      node, *tally_.rule, step, interval,
      [this, held = std::move(finding), measured]() mutable { fail(std::move(held), measured); });
}

void Check::fail_if_alive(Node& router, Time since, Time deadline, Finding finding) {
  undecided();
  const Measured measured{{since, deadline}, world_.reaction()};
  world_.if_alive(router, since, deadline, [this, held = std::move(finding), measured]() mutable {
    fail(std::move(held), measured);
  });
}

}  // namespace msnip::conformance
