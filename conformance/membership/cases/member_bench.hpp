#pragma once

#include <optional>
#include <string>
#include <vector>

#include "conformance/active/trial.hpp"
#include "src/model/source_filter.hpp"

namespace msnip::active {

/// What a querier hears of one member.
class MemberBench final : public Bench {
 public:
  /// A record from the device. An older Report counts as IS_EX, and a Leave as TO_IN.
  struct Heard {
    Time time;
    MembershipVersion version;
    GroupRecord record;

    [[nodiscard]] bool is_state() const { return record.type <= FilterType::is_exclude; }
  };

  using Bench::Bench;

  std::unique_ptr<Trial> new_trial() override;
  void receive(Port port, const Datagram& datagram) override;

  /// Since the last stimulus: of the tested group, of the one after it, and of all-systems.
  std::vector<Heard> heard;
  /// Until then, another querier or an older member may have a hand in what the device does.
  Time disturbed_until = Time::min();
  Address disturber;

  // What the probe found.
  MembershipVersion version = MembershipVersion::igmpv3;
  SourceFilter filter;

  Time asked = Time::min();                     ///< the last stimulus
  std::optional<MembershipVersion> lowered_to;  ///< by a case that sent an older Query

 private:
  void hear(const Address& sender, MembershipVersion of, const FilterRecord& record);
};

}  // namespace msnip::active
