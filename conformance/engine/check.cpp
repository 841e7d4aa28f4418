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

void Check::fail_if_alive(Node& router, Time since, Time deadline, Finding finding) {
  undecided();
  world_.if_alive(router, since, deadline,
                  [this, held = std::move(finding)]() mutable { fail(std::move(held)); });
}

}  // namespace msnip::conformance
