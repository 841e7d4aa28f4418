#pragma once

// What a host's cases are written in.

#include "conformance/msnip/cases/host_bench.hpp"
#include "conformance/msnip/cases/suites.hpp"

namespace msnip::active {

/// Plays the routers, and reads the host's state from its data. Every Report names, and every
/// expectation covers, all the groups of the plan.
class HostTrial final : public Trial {
 public:
  static constexpr Duration usual_holdtime =
      holdtime_for(Timers{}.robustness, Timers{}.his_interval);
  static constexpr std::size_t second_router = 1;

  explicit HostTrial(HostBench& shared) : Trial(shared), bench(shared) {}

  Script probe() override;
  Script check_alive() override;
  Script play(const Case& test) override;
  void clean_up() override;

  /// A range that has the groups, and one that has none of them.
  [[nodiscard]] GroupRange covering() const;
  [[nodiscard]] GroupRange elsewhere() const;
  /// A holdtime that outlasts the check that data has started, and not by much.
  [[nodiscard]] Duration short_holdtime() const;
  /// A silence this long shows that the host has stopped.
  [[nodiscard]] Duration quiet() const;

  // Stimuli.
  void offer(const std::optional<GroupRange>& range);
  void manage() { offer(covering()); }
  /// IPv6 has a fixed range, so there the routers stop offering MSNIP.
  void unmanage();
  [[nodiscard]] std::vector<Record> records(RecordType type) const;
  [[nodiscard]] Outgoing datagram(Report report, std::size_t router = 0) const;
  [[nodiscard]] Outgoing datagram(RecordType type, std::size_t router = 0) const;
  void transmit(std::size_t router = 0) { send(datagram(RecordType::transmit, router)); }
  void transmit_for(Duration holdtime, std::size_t router = 0);
  void hold(std::size_t router = 0) { send(datagram(RecordType::hold, router)); }

  // Each brings the host into a state of the table, and checks that it is there.
  Script given_hold();
  Script given_transmit();
  Script given_no_info();
  /// Waits for an HIS unless one was heard, and gives up if none comes.
  Script given_his();

  /// Data comes, in the time to react.
  Script expect_start();
  /// Once the time to react is over, data still comes.
  Script expect_data();
  /// Once the time to react is over, no data comes.
  Script expect_stop();
  /// The same, and a TRANSMIT then shows that the silence was not the host's end.
  Script expect_hold_state();
  /// No data has come since the stimulus, and none comes in the time to react.
  Script expect_no_data();

  HostBench& bench;

 private:
  Script find_data(Duration longest);
  Script expect_data_after(Time time);
  [[nodiscard]] std::optional<Address> silent_group(Time since) const;
  [[nodiscard]] Time last_data() const;
};

}  // namespace msnip::active
