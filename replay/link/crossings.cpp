#include "replay/link/crossings.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <span>
#include <tuple>

namespace msnip {
namespace {

using Turn = Survey::Turn;

/// How many questions are held against one answer. It bounds the work.
constexpr std::size_t most_questions = 256;

constexpr unsigned widest_subnet = 16;

unsigned common_bits(const Address& a, const Address& b) {
  unsigned bits = 0;
  while (bits < 32 && a.starts_like(b, bits + 1)) ++bits;
  return bits;
}

/// How the questions of one side fit one speaker's answers.
struct Fit {
  Address asker;
  std::size_t answers = 0;            ///< that came in time for one
  std::map<Time, unsigned> answered;  ///< the questions, each with the weight of its answer

  [[nodiscard]] unsigned weight() const {
    unsigned sum = 0;
    for (const auto& question : answered) sum += question.second;
    return sum;
  }
};

/// Weighs the questions and answers on one topic.
class Hearing {
 public:
  Hearing(const Survey& survey, const LinkTable& links, Survey::Exchange exchange,
          const Survey::Dialogue& dialogue)
      : sides_(survey.sides()),
        links_(&links),
        exchange_(exchange),
        questions_(dialogue.questions) {
    std::ranges::sort(questions_, {}, &Turn::time);
    std::set<Speaker> askers;
    for (const Turn& question : questions_) {
      most_asked_ = std::max(most_asked_, ++asked_[question.side]);
      askers.emplace(question.side, question.speaker);
      longest_window_ = std::max(longest_window_, question.window);
    }
    for (const Turn& answer : dialogue.answers) {
      const Speaker speaker{answer.side, answer.speaker};
      answers_[speaker].push_back(answer);
      // A querier may be a member too, and answer itself.
      if (!askers.contains(speaker)) answered_.insert(answer.side);
    }
  }

  void add_crossings(std::vector<Crossing>& crossings) const {
    for (const auto& [answerer, answers] : answers_) {
      // Its own side has questions enough, as nearly every side has.
      if (2 * asked_on(answerer.first) > most_asked_) continue;
      std::multimap<std::tuple<std::size_t, unsigned, unsigned>, Crossing> ranked;
      for (const auto& [side, fit] : fits(answerer, answers)) {
        const Speaker asker{side, fit.asker};
        if (!shows_crossing(asker, answerer, fit, answers.size())) continue;
        ranked.insert(
            {{links_->likeness(sides_[side].link, sides_[answerer.first].link),
              common_bits(fit.asker, answerer.second), fit.weight()},
             {asker, answerer, fit.answers > 0 && is_near(asker, answerer, usual_subnet)}});
      }
      if (ranked.empty()) continue;
      const auto best = ranked.lower_bound(ranked.rbegin()->first);
      for (auto each = best; each != ranked.end(); ++each) {
        crossings.push_back(each->second);
        if (std::next(best) != ranked.end()) crossings.back().sure = false;
      }
    }
  }

 private:
  [[nodiscard]] bool speaks_on(Survey::SideId side, const Address& address) const {
    return sides_[side].speakers.contains(address);
  }
  [[nodiscard]] std::size_t asked_on(Survey::SideId side) const {
    return asked_.contains(side) ? asked_.at(side) : 0;
  }

  /// The questions that `answer` is in time for, the latest of each side.
  [[nodiscard]] std::map<Survey::SideId, const Turn*> open_questions(const Turn& answer) const {
    std::map<Survey::SideId, const Turn*> open;
    auto at = std::ranges::upper_bound(questions_, answer.time, {}, &Turn::time);
    for (std::size_t looked = 0; at != questions_.begin() && looked < most_questions; ++looked) {
      const Duration age = answer.time - (--at)->time;
      if (age > longest_window_) break;
      if (age <= at->window) open.try_emplace(at->side, &*at);
    }
    return open;
  }

  /// Only answers that have no question on their own side count.
  [[nodiscard]] std::map<Survey::SideId, Fit> fits(const Speaker& answerer,
                                                   const std::vector<Turn>& answers) const {
    std::map<Survey::SideId, Fit> all;
    for (const Turn& answer : answers) {
      const auto open = open_questions(answer);
      if (open.contains(answerer.first)) continue;
      for (const auto& [side, question] : open) {
        Fit& fit = all.try_emplace(side, Fit{question->speaker}).first->second;
        ++fit.answers;
        fit.answered[question->time] = answer.weight;
      }
    }
    // A Report names its host, and so is evidence whenever it comes.
    if (all.empty() && exchange_ == Survey::Exchange::interest) {
      for (auto at = asked_.begin(); at != asked_.end() && all.size() < most_questions; ++at) {
        all[at->first].asker = questions_.front().speaker;
      }
    }
    return all;
  }

  [[nodiscard]] bool shows_crossing(const Speaker& asker, const Speaker& answerer, const Fit& fit,
                                    std::size_t answers) const {
    if (!is_near(asker, answerer, widest_subnet)) return false;
    const bool strangers =
        !speaks_on(asker.first, answerer.second) && !speaks_on(answerer.first, asker.second);
    if (exchange_ == Survey::Exchange::interest) {
      if (asked_on(answerer.first) > 0 || answers_.contains({asker.first, answerer.second})) {
        return false;
      }
      // Separate links may use the same addresses, and an HIS may lie before the capture's start.
      // So where a side has a conversation of its own, one coincidence is not enough.
      const Survey::Side& one = sides_[asker.first];
      const Survey::Side& other = sides_[answerer.first];
      if (answered_.contains(asker.first) || other.has_host) return fit.answered.size() >= 2;
      return fit.answers > 0 ||
             (strangers && !one.has_router() && one.link != other.link && overlap(one, other));
    }
    // Other answers name nobody, and only their times tie them to the questions. A router asks on
    // all its links at once, so one lost Query looks the same. Little evidence is enough only where
    // neither side has a conversation of its own, and the two seem to share a subnet.
    const bool one_sided =
        !answered_.contains(asker.first) && asked_on(answerer.first) == 0 &&
        (exchange_ != Survey::Exchange::membership || sides_[asker.first].has_only_routers()) &&
        is_near(asker, answerer, usual_subnet);
    return strangers && 2 * fit.answers > answers &&
           2 * asked_on(answerer.first) <= fit.answered.size() &&
           fit.weight() >= (one_sided ? 2U : 6U);
  }

  /// Whether their addresses allow that they are in one subnet with a prefix of this length.
  [[nodiscard]] bool is_near(const Speaker& asker, const Speaker& answerer, unsigned length) const {
    // DWR is routed. A host that has no other router has this one, whatever address it uses.
    if (exchange_ == Survey::Exchange::domain ||
        (exchange_ == Survey::Exchange::interest && !sides_[asker.first].has_router())) {
      return true;
    }
    const Address& a = asker.second;
    const Address& b = answerer.second;
    return a.family() == Family::ipv6 || a.is_unspecified() || b.is_unspecified() ||
           a.starts_like(b, length);
  }

  std::span<const Survey::Side> sides_;
  const LinkTable* links_;
  Survey::Exchange exchange_;
  std::vector<Turn> questions_;  ///< in stamp order
  Duration longest_window_{};
  std::map<Survey::SideId, std::size_t> asked_;  ///< how often
  std::size_t most_asked_ = 0;
  std::map<Speaker, std::vector<Turn>> answers_;
  std::set<Survey::SideId> answered_;
};

}  // namespace

std::vector<Crossing> find_crossings(const Survey& survey, const LinkTable& links) {
  std::vector<Crossing> crossings;
  for (const auto& [topic, dialogue] : survey.dialogues()) {
    if (dialogue.questions.empty() || dialogue.answers.empty()) continue;
    Hearing(survey, links, topic.first, dialogue).add_crossings(crossings);
  }
  return crossings;
}

}  // namespace msnip
