#pragma once

#include <map>
#include <vector>

#include "conformance/active/trial.hpp"
#include "src/model/advertiser.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/map_sender.hpp"

namespace msnip::active {

/// The two routers that face a host. They always offer the same.
class HostBench final : public Bench {
 public:
  struct Flow {
    Time last = Time::min();
    Duration longest_gap{};
    std::uint64_t packets = 0;
  };
  struct HeardHis {
    Address sender;
    Time time;
    Duration holdtime;
  };

  explicit HostBench(const Plan& run_plan);

  std::unique_ptr<Trial> new_trial() override;
  void receive(Port port, const Datagram& datagram) override;
  void advance() override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;
  void withdraw() override;

  /// Without a range the routers go on advertising, but not MSNIP.
  void offer(const std::optional<GroupRange>& range);
  /// The routers say no more until the next offer(). Gives the time when their offer runs out.
  Time fall_silent();

  std::map<Address, Flow> flows;  ///< the device's data, by group
  Duration data_gap{};            ///< the longest pause while it sends
  std::optional<HeardHis> his;    ///< the device's latest; anyone's until the device is known
  std::optional<Address> rival;   ///< a router that is not ours

 private:
  void hear_data(const Envelope& envelope);

  std::vector<Advertiser> advertisers_;
  Timers map_timers_;
  MapSender maps_;
  std::optional<GroupRange> range_;
  bool silent_ = true;
};

}  // namespace msnip::active
