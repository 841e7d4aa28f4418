#pragma once

#include <functional>
#include <span>

#include "conformance/membership/cases/member_bench.hpp"
#include "conformance/membership/cases/membership_trial.hpp"

namespace msnip::active {

/// The words of a member's cases. The tester is the querier, and speaks the device's version.
class MemberTrial final : public MembershipTrial {
 public:
  using Heard = MemberBench::Heard;
  using Match = std::function<bool(const Heard&)>;

  /// The response time of most Queries.
  static constexpr Duration brief = 200ms;
  /// How long the user's command may take to have an effect.
  static constexpr Duration command_time = 10s;

  explicit MemberTrial(MemberBench& of) : MembershipTrial(of), bench(of) {}

  Script probe() override;
  Script check_alive() override;
  void clean_up() override;
  [[nodiscard]] MembershipVersion version() const override { return bench.version; }

  [[nodiscard]] const Address& group() const { return plan.groups.front(); }
  /// The version that it should answer in by now.
  [[nodiscard]] MembershipVersion mode() const { return bench.lowered_to.value_or(version()); }
  [[nodiscard]] Outgoing general_query(Duration response = brief) const;
  [[nodiscard]] Outgoing group_query(const Address& about, std::span<const Address> listed = {},
                                     Duration response = brief) const;
  /// A source that the device wants, and one that it does not.
  [[nodiscard]] Address wanted_source() const;
  [[nodiscard]] std::optional<Address> unwanted_source() const;

  /// Sends a Query, and forgets what was heard before it.
  void ask(Outgoing query);
  /// The first record of the group that matches, or else the first answer. Null if there is none.
  [[nodiscard]] const Heard* find(const Match& match = &Heard::is_state) const;
  Script await(Duration longest, Match match = &Heard::is_state);
  /// The last Query is answered within its response time. find() then gives the answer.
  Script expect_answer();
  Script expect_answer_to(Outgoing query);
  /// It is not.
  Script expect_silence();
  /// The Query gets no answer, and a valid one then does.
  Script expect_ignored(Outgoing query);
  /// Fails, unless another node may be the cause.
  [[noreturn]] void accuse(const std::string& observed) const;
  /// Such as "IS_IN(192.0.2.1)" or "an IGMPv2 Report".
  [[nodiscard]] std::string describe(const Heard& heard) const;

  /// Sends an older General Query, which the device has to answer in that version.
  Script fall_back(MembershipVersion older, Duration response = brief);
  void require_command() const { require(plan.command != nullptr, "it needs --command"); }
  /// Makes the device leave, and waits for it to say so. Gives up if it is still a member.
  Script leave() { return change(false); }
  /// Makes it join again, and waits for it to say so. Gives up if it is no member.
  Script join() { return change(true); }
  /// Draws out the repeats of an older join, which look like answers.
  Script drain();
  /// join(), and then drain().
  Script rejoin();
  std::optional<Heard> announced;  ///< the first that it said of the last leave or join

  MemberBench& bench;

 private:
  /// Runs the user's command, and forgets what was heard before it.
  void command(bool joins);
  Script change(bool joins);
  [[nodiscard]] Address unlisted_source() const;
  /// Sends a General Query, and waits as long as a host of any version may take.
  Script search(MembershipVersion of);

  Duration response_{};  // of the last Query
  bool left_ = false;
};

std::vector<Case> member_query_cases();
std::vector<Case> member_format_cases();
std::vector<Case> member_change_cases();
std::vector<Case> member_older_cases();

}  // namespace msnip::active
