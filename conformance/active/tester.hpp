#pragma once

#include <deque>
#include <list>
#include <memory>
#include <vector>

#include "conformance/active/trial.hpp"

namespace msnip::active {

struct CaseResult : Conclusion {
  Case test;
  bool concluded = false;  ///< false if it was not run, or not to its end
};

/// What a run says besides its cases.
struct Account {
  std::optional<Address> device;
  bool shown = false;  ///< the device did what the suite is about
  std::vector<std::string> advice;
  std::optional<std::string> death;  ///< when it stopped answering, and after which stimuli
};

/// Runs the cases of a plan against whatever is on its ports. An attempt counts only once the
/// device has proved to be alive after it. Since one lost packet can fail a case, a failure counts
/// only if a second attempt repeats it.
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

  [[nodiscard]] bool finished() const { return waiting_.empty() && is_idle(); }
  /// One for each selected case.
  [[nodiscard]] const std::vector<CaseResult>& results() const { return results_; }
  [[nodiscard]] const Account& account() const { return account_; }

  /// Hears of each case that was run, as it ends.
  std::function<void(const CaseResult&)> on_result;

 private:
  struct Turn {
    CaseResult* result = nullptr;
    std::optional<std::string> earlier_failure;
    Conclusion conclusion;
  };
  struct Attempt {
    Turn turn;
    std::unique_ptr<Trial> trial;
    Script script;
  };
  struct Stimulus {
    Time time;
    std::string_view case_id;
    Outgoing datagram;
  };

  [[nodiscard]] bool is_idle() const { return attempts_.empty() && ended_.empty() && !watch_; }
  [[nodiscard]] bool has_room() const;
  void begin(Turn turn);
  void step(Attempt& attempt, const std::function<void()>& resume);
  void watch();
  void conclude(const Turn& turn);
  void record(CaseResult& result, Conclusion conclusion) const;
  void mourn();

  Plan plan_;
  std::unique_ptr<Bench> bench_;
  std::vector<CaseResult> results_;
  Account account_;
  std::vector<Stimulus> stimuli_;
  Time started_;
  Time next_begin_;

  // A turn goes through these in order.
  std::deque<Turn> waiting_;
  std::list<Attempt> attempts_;
  std::vector<Turn> ended_;
  std::vector<Turn> watched_;  // they had ended when watch_ began

  std::unique_ptr<Trial> watcher_;
  std::optional<Script> watch_;  // the probe, or a check that the device is alive
  bool probed_ = false;
};

}  // namespace msnip::active
