#pragma once

#include <array>
#include <map>
#include <vector>

#include "conformance/active/trial.hpp"
#include "src/model/offer.hpp"
#include "src/model/prompt_receiver.hpp"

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
  using Offers = std::map<Address, HeardOffer>;  ///< the latest of each router

  explicit RouterBench(const Plan& run_plan);

  std::unique_ptr<Trial> new_trial() override;
  void receive(Port port, const Datagram& datagram) override;

  std::array<PromptReceiver, 2> receivers;
  std::map<Address, Source> sources;
  Offers advertisements;
  Offers maps;

  // What the probe finds out.
  bool pads = true;             ///< HISs are padded to 8 bytes (reading 7)
  bool confirms_joins = false;  ///< a current-state record follows each join
  bool reported = false;        ///< a Report came, if only an empty one
  bool queried = false;
  bool queried_source = false;  ///< a Query named one of the sources
  std::optional<Address> older_querier;
  std::optional<std::string> misread;  ///< how a message to a source would read as a Report

 private:
  void hear_report(const Envelope& envelope, const Report& report);
  void hear_query(const Address& sender, const MembershipQuery& query);
  void hear_unknown(const Datagram& datagram);
};

/// One of the sources that the tester plays. Their addresses follow the receivers'.
inline Address played_source(const Plan& plan, std::size_t number) {
  return address_after(plan.links[0].first_borrowed, 2 + number);
}

}  // namespace msnip::active
