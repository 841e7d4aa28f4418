#pragma once

// What a router's cases are written in.

#include "conformance/msnip/cases/router_bench.hpp"
#include "conformance/msnip/cases/suites.hpp"
#include "src/model/protocol_constants.hpp"

namespace msnip::active {

/// A source that no earlier trial has used, and receivers of its channels. Groups are numbered.
class RouterTrial final : public Trial {
 public:
  static constexpr Duration usual_holdtime = 61s;
  static constexpr Duration short_holdtime = 3s;

  /// A record, and when it came.
  struct Sighting {
    Time time;
    std::optional<std::uint16_t> holdtime;
  };

  RouterTrial(RouterBench& shared, std::size_t number);

  Script probe() override;
  Script check_alive() override;
  Script play(const Case& test) override;
  void clean_up() override;

  [[nodiscard]] Address group(std::size_t number = 0) const;
  [[nodiscard]] std::vector<Address> groups(std::size_t count) const;
  /// One that routers do not usually manage.
  [[nodiscard]] Address unmanaged_group() const;

  // Stimuli. Each begins the record of Reports anew.
  [[nodiscard]] His his(Duration holdtime = usual_holdtime) const;
  [[nodiscard]] Outgoing datagram(const His& message, bool pad) const;
  [[nodiscard]] Outgoing datagram(const His& message) const;
  void solicit(Outgoing message);
  void solicit(Duration holdtime = usual_holdtime) { solicit(datagram(his(holdtime))); }
  /// An HIS of 6 bytes, and one of 8 unless that is answered at once. It waits for the answer.
  Script solicit_in_both_lengths(Condition answered);
  [[nodiscard]] bool took_six_bytes() const;
  void solicit_routers();
  void join(const Channel& channel, std::size_t receiver = 0);
  void join(std::span<const Address> joined);
  void join(const Address& joined, std::size_t receiver = 0) { join({source, joined}, receiver); }
  void leave(const Address& left, std::size_t receiver = 0);

  /// Gives the router time to take in what was sent.
  Script settle() { return pause(patience()); }
  /// Waits until the record of an HIS that was sent at `sent` has surely run out.
  Script outlast(Time sent, Duration holdtime) { return until(sent + holdtime + leeway(holdtime)); }
  /// Waits for as long as the router may take to confirm the latest leave, or for the condition.
  Script outlast_leave(Condition met = {});
  /// Waits until the repeats of a record have ended.
  Script outlast_repeats(RecordType type, Address repeated);

  /// The router tracks the source, and has nothing more to say of the HIS.
  Script given_tracking(Duration holdtime = usual_holdtime);
  /// The router has a receiver of group 0, and does not track the source.
  Script given_receiver();
  /// The router tracks the source, and has said TRANSMIT for group 0.
  Script given_transmit();

  Script expect_transmit(Address wanted);
  Script expect_transmits(std::size_t count);
  Script expect_hold(Address left);
  /// No Report has come since the stimulus, and none comes in the time to react.
  Script expect_silence();
  /// No such record has come since the stimulus.
  void expect_no(RecordType type, const Address& unwanted);
  /// The first TRANSMIT of group 0 had this holdtime, in the layout that has one.
  void expect_holdtime(Duration least, Duration most);

  /// Since the latest stimulus.
  [[nodiscard]] std::vector<Sighting> sightings(RecordType type, const Address& named) const;
  /// The device's latest, or null.
  [[nodiscard]] const RouterBench::HeardOffer* advertisement() const {
    return latest(bench_.advertisements);
  }
  [[nodiscard]] const RouterBench::HeardOffer* map() const { return latest(bench_.maps); }

  const Address source;

 private:
  /// Those of a case that stresses the router come behind them.
  static constexpr std::size_t shared_groups = 128;

  Script provoke_queries();
  void begin_stimulus();
  [[nodiscard]] const RouterBench::HeardOffer* latest(const RouterBench::Offers& offers) const;
  [[nodiscard]] Time leave_deadline() const;
  [[nodiscard]] std::size_t transmitted(std::size_t count) const;

  RouterBench& bench_;
  RouterBench::Source& heard_;
  Address first_group_;
  std::vector<Channel> joined_;
  bool solicited_ = false;
  bool padded_last_ = false;
  std::size_t probe_groups_ = 0;
};

std::string_view record_name(RecordType type);

}  // namespace msnip::active
