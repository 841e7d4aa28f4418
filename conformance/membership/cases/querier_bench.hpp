#pragma once

#include <deque>
#include <optional>
#include <set>

#include "conformance/active/trial.hpp"
#include "src/model/protocol_constants.hpp"

namespace msnip::active {

/// What a member hears of one querier.
class QuerierBench final : public Bench {
 public:
  /// A Query from the device.
  struct Asked {
    Time time;
    Address sender;
    Address destination;
    Address group;
    std::set<Address> sources;
    bool suppresses = false;
    Duration response{};
  };

  using Bench::Bench;

  std::unique_ptr<Trial> new_trial() override;
  void receive(Port port, const Datagram& datagram) override;

  /// A group that no case has used.
  Address new_group();

  std::deque<Asked> queries;  ///< the latest: general, or for the tester's groups
  MembershipVersion version = MembershipVersion::igmpv3;  ///< when it was found
  QueryTimers timers;                                     ///< as far as they are stated
  /// The tester has won the election, and the device has not taken over again.
  bool deposed = false;

 private:
  Address first_group_;
  std::uint64_t groups_ = 0;
};

}  // namespace msnip::active
