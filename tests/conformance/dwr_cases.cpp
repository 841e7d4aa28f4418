// dwr.*

#include "tests/conformance/dwr_story.hpp"
#include "tests/conformance/rule_cases.hpp"

namespace msnip::dwr_test {
namespace {

using timeline::Timeline;

constexpr Peer the_querier{1};
constexpr Peer the_member{50};

Timeline plain_domain() { return Story(); }
Timeline unicast_domain() { return Story(the_querier, {unicast}); }
Timeline new_querier() { return Story().cut(0s, 1000s).add(1560s, Peer{9}.query()); }
Timeline crossing_reports() { return Story().add(317050ms, Peer{51}.report({first_group})); }
Timeline answered_leave() {
  return Story().remove(701010ms).add(700500ms, Peer{51}.report({second_group}));
}
Timeline masked_report() {
  return Story(the_querier, {mask_offer})
      .replace(1517s, the_member.report({group("239.1.0.0"), mask_24}));
}

void overwrite(Timeline& t, Duration time, const Outgoing& datagram) {
  t.erase(time, time + 1ms);
  t.at(time, datagram);
}

const timeline::RuleCases dwr_cases{
    {"dwr.item", "198.51.100.50", plain_domain,
     [](Timeline& t) { t.at(800s, the_member.report({first_group, {.length = 9}})); }},
    {"dwr.parameters", "198.51.100.1", plain_domain,
     [](Timeline& t) { overwrite(t, 600s, Peer{.response = 400s}.query()); }},
    {"dwr.robustness", "198.51.100.1", plain_domain,
     [](Timeline& t) { overwrite(t, 0s, Peer{.robustness = 1}.query()); }},
    {"dwr.mask", "198.51.100.50", masked_report,
     [](Timeline& t) {
       for (const Duration time : {1200s, 1500s}) overwrite(t, time, the_querier.query());
     }},
    {"dwr.election", "198.51.100.9", new_querier,
     [](Timeline& t) { t.frames.back().time = 1500s; }},
    {"dwr.query-interval", "198.51.100.1", plain_domain, [](Timeline& t) { t.erase(300s, 600s); }},
    {"dwr.leave-query", "198.51.100.1", answered_leave,
     [](Timeline& t) { t.erase(700500ms, 701s); }},
    {"dwr.response-time", "198.51.100.50", plain_domain, [](Timeline& t) { t.erase(317s, 318s); }},
    {"dwr.report-scope", "198.51.100.51", answered_leave,
     [](Timeline& t) { overwrite(t, 700500ms, Peer{51}.report({second_group, third_group})); }},
    {"dwr.suppression", "198.51.100.51", crossing_reports,
     [](Timeline& t) { t.frames.back().time = 318s; }},
    {"dwr.unicast-reply", "198.51.100.50", unicast_domain,
     [](Timeline& t) { overwrite(t, 917s, the_member.report({first_group})); }},
    {"dwr.summary-missing", "198.51.100.1", unicast_domain, [](Timeline& t) { t.erase(60s, 61s); }},
    {"dwr.summary", "198.51.100.1", unicast_domain,
     [](Timeline& t) { overwrite(t, 1260s, the_querier.report({first_group})); }},
};

}  // namespace
}  // namespace msnip::dwr_test
