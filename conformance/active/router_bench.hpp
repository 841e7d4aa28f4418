#pragma once

#include <array>
#include <map>
#include <vector>

#include "conformance/active/prompt_receiver.hpp"
#include "conformance/active/trial.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/offer.hpp"

namespace msnip::active {

/// The sources and receivers that face a router.
class RouterBench final : public Bench {
 public:
  struct HeardReport {
    Time time;
    std::optional<std::uint16_t> holdtime;
    std::vector<Record> records;
  };
  struct Source {
    std::vector<HeardReport> reports;  ///< since its latest stimulus
    /// When the querier, by its latest Query about this source, will take a leave for final.
    std::optional<Time> leave_final;
  };
  struct HeardOffer {
    Time time;
    Offer offer;
  };

  explicit RouterBench(const Plan& run_plan);

  std::unique_ptr<Trial> new_trial() override;
  void receive(const Datagram& datagram) override;

  std::array<PromptReceiver, 2> receivers;
  std::map<Address, Source> sources;
  /// The latest of each router.
  std::map<Address, HeardOffer> advertisements;
  std::map<Address, HeardOffer> maps;
  bool pads = true;  ///< whether HISs are padded to 8 bytes (reading 7)

 private:
  void hear_report(const Envelope& envelope, const Report& report);
  void hear_query(const MembershipQuery& query);
};

}  // namespace msnip::active
