#pragma once

#include <vector>

#include "conformance/membership/cases/membership_trial.hpp"
#include "conformance/membership/cases/querier_bench.hpp"

namespace msnip::active {

/// The words of a querier's cases. The tester is the only member of a group of the trial's own, and
/// speaks the device's version. Sources are letters.
class QuerierTrial final : public MembershipTrial {
 public:
  using Asked = QuerierBench::Asked;

  explicit QuerierTrial(QuerierBench& of)
      : MembershipTrial(of), bench(of), group_(of.new_group()) {}

  Script probe() override;
  Script check_alive() override;
  Script play(const Case& test) override;
  void clean_up() override;
  [[nodiscard]] MembershipVersion version() const override { return bench.version; }

  [[nodiscard]] const Address& group() const { return group_; }
  /// Leaves the group, and goes on with a new one.
  void change_group();
  [[nodiscard]] Outgoing record(FilterType type, std::string_view letters = {}) const;
  [[nodiscard]] Outgoing older(FilterType type,
                               MembershipVersion of = MembershipVersion::igmpv2) const;
  [[nodiscard]] Outgoing leave() const { return record(FilterType::to_include); }

  /// Sends a Report, and gives the device a moment to take it in.
  Script given(Outgoing report);
  Script given_member() { return given(record(FilterType::to_exclude)); }

  /// The Queries for the group since the last stimulus.
  [[nodiscard]] std::vector<Asked> queries() const { return queries_for(group_, stimulated()); }
  [[nodiscard]] std::vector<Asked> queries_for(const Address& about, Time since) const;
  /// Sends `stimulus`. The Queries that follow ask about just these sources, and '*' for the group.
  Script expect_query(Outgoing stimulus, std::string_view letters = "*");
  Script expect_no_query(Outgoing stimulus);
  /// A join and a leave of a new group draw a Query.
  Script expect_querier();
  /// Waits until the Queries for the group have ended, and their response time too.
  Script let_queries_end();

  QuerierBench& bench;

 private:
  /// Joins and leaves a new group in one version, and waits for a Query.
  Script provoke(MembershipVersion of);

  Address group_;
  bool joined_ = false;
};

std::vector<Case> querier_leave_cases();
std::vector<Case> querier_format_cases();
std::vector<Case> querier_timer_cases();

}  // namespace msnip::active
