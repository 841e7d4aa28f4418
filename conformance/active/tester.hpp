#pragma once

#include <deque>
#include <list>
#include <memory>
#include <vector>

#include "conformance/active/trial.hpp"

namespace msnip::active {

struct CaseResult : Conclusion {
  Case test;
};

/// Runs the cases of a plan against whatever is on port 0. Since one lost packet can fail a case,
/// a failure counts only if a second attempt repeats it.
class Tester final : public Machine {
 public:
  /// Throws std::invalid_argument, naming the setting, if the plan cannot work.
  explicit Tester(Plan plan);

  void start(Context& context) override;
  /// Cases that have not ended stay inconclusive.
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

  [[nodiscard]] bool finished() const { return attempts_.empty() && waiting_.empty(); }
  /// One for each selected case.
  [[nodiscard]] const std::vector<CaseResult>& results() const { return results_; }

  /// Hears of each case that was run, as it ends.
  std::function<void(const CaseResult&)> on_result;

 private:
  struct Turn {
    CaseResult* result = nullptr;  // null for making contact
    std::optional<std::string> earlier_failure;
  };
  struct Attempt {
    Turn turn;
    std::unique_ptr<Trial> trial;
    Script script;
  };

  [[nodiscard]] bool is_alone(const Turn& turn) const;
  [[nodiscard]] bool has_room() const;
  void begin(Turn turn);
  void conclude(const Attempt& attempt);

  Plan plan_;
  std::unique_ptr<Bench> bench_;
  std::vector<CaseResult> results_;
  std::deque<Turn> waiting_;
  std::list<Attempt> attempts_;
  Time next_begin_;
};

}  // namespace msnip::active
