#include "dissector/analysis_outline.hpp"

#include "dissector/fields.hpp"
#include "src/wire/text.hpp"

namespace msnip::dissector {
namespace {

Line& add_generated(Outline& outline, std::size_t depth, std::string field,
                    decltype(Line::value) value = {}) {
  return outline.lines.emplace_back(Line{.field = std::move(field),
                                         .value = std::move(value),
                                         .depth = depth,
                                         .look = Line::Look::generated});
}

void add_answer(Outline& outline, const Session& session, const Activity& answer,
                std::uint32_t number) {
  const bool is_report = session.number_of(answer.frame) == number;
  if (const auto other = session.number_of(is_report ? answer.request : answer.frame)) {
    add_generated(outline, 1, is_report ? "msnip.response_to" : "msnip.response_in", *other);
  }
  if (is_report) add_generated(outline, 1, "msnip.response_time", answer.delay);
}

void add_state(Outline& outline, const Activity& activity, Time time) {
  if (activity.kind == Activity::Kind::expiry) {
    const Duration lifetime = activity.time - time;
    add_generated(outline, 1, "msnip.expires_after", lifetime).text =
        fmt::format("{}, for {}", seconds_text(lifetime), activity.group);
  } else {
    const std::string state(name(activity.state));
    add_generated(outline, 1, "msnip.state", state).text =
        fmt::format("{}, for {} from {}", state, activity.group, activity.source);
  }
}

void add_text(Outline& outline, std::string field, const std::string& text) {
  if (!text.empty()) add_generated(outline, 2, std::move(field), text);
}

void add_words(Outline& outline, const std::string& parent, const Finding& finding) {
  add_text(outline, parent + ".subject", finding.subject.to_string());
  add_text(outline, parent + ".expected", finding.expected);
  add_text(outline, parent + ".observed", finding.observed);
  add_text(outline, parent + ".message", finding.message);
  add_text(outline, parent + ".reference", finding.reference);
}

void add_breach(Outline& outline, const std::string& protocol, const Finding& breach) {
  const std::string id(breach.rule->id);
  // One filter finds the findings of both protocols.
  if (protocol != "msnip") add_generated(outline, 1, "msnip.rule", id).look = Line::Look::hidden;
  Line& rule = add_generated(outline, 1, protocol + ".rule", id);
  rule.expert = expert_kind(fmt::format("{}.{}", protocol, name(breach.severity)));
  rule.expert_text = fmt::format("{}: {}", id, breach.rule->title);
  add_words(outline, "msnip.rule", breach);
  outline.counts.push_back({Count::Of::findings_by_rule, id, breach.subject.to_string()});
}

void add_excuse(Outline& outline, const std::string& protocol, const Excuse& excuse) {
  const std::string id(excuse.rule->id);
  Line& rule = add_generated(outline, 1, "msnip.excuse", id);
  rule.expert = expert_kind(protocol + ".excused");
  rule.expert_text = fmt::format("Excused {}: {}", id, excuse.rule->title);
  add_words(outline, "msnip.excuse", excuse);
  add_text(outline, "msnip.excuse.assumption", excuse.assumption);
  add_text(outline, "msnip.excuse.remedy", excuse.remedy);
  outline.counts.push_back({Count::Of::excuses_by_rule, id, excuse.subject.to_string()});
}

}  // namespace

Outline outline_analysis(const Session& session, std::uint32_t number, Time time) {
  Outline outline;
  const FrameNotes* notes = session.notes(number);
  if (notes == nullptr) return outline;

  const std::string protocol = session.sighting(number).protocol == Protocol::dwr ? "dwr" : "msnip";
  add_generated(outline, 0, protocol + ".analysis");
  for (const Activity& activity : notes->activities) {
    if (activity.kind == Activity::Kind::answer) {
      add_answer(outline, session, activity, number);
    } else {
      add_state(outline, activity, time);
    }
  }
  for (const Finding* breach : notes->breaches) add_breach(outline, protocol, *breach);
  for (const Excuse* excuse : notes->excuses) add_excuse(outline, protocol, *excuse);
  return outline;
}

}  // namespace msnip::dissector
