#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "msnip/model/host.hpp"
#include "msnip/model/router.hpp"
#include "replay/sim/faults/passage.hpp"

namespace msnip::sim {

/// Changes what goes into and comes out of a machine. Each node has its own copy, so a filter may
/// keep state.
using Filter = std::function<void(Passage&)>;

/// A way for a device to be wrong.
struct NamedFault {
  Device device;
  std::string_view name;  ///< unique for the device
  /// The rule that it breaks, given the occasion. Empty if only an active test can show it.
  std::string_view rule;
  std::string_view description;
  Filter filter;
};

std::span<const NamedFault> fault_table();
std::vector<std::string> fault_names(Device device);

Setting setting_of(const HostConfig& config);
Setting setting_of(const RouterConfig& config);

/// A machine with faults. They sit around it, and it knows nothing of them.
class Faulty final : public Machine {
 public:
  /// Throws std::invalid_argument for a name that the table lacks for this device.
  Faulty(std::unique_ptr<Machine> machine, const Setting& setting,
         std::span<const std::string> faults);

  /// Adds a fault that is not in the table, from the next start on. It must outlive the machine.
  void add(const NamedFault& fault) { faults_.push_back(&fault); }

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

  /// Runs `call`, which calls the machine inside directly, and filters what that sends.
  void act(Context& context, const std::function<void()>& call, bool answering = false);

 private:
  void filter(Context& context, std::vector<Parcel> parcels, bool answering);
  void release(Context& context, Parcel parcel);

  std::unique_ptr<Machine> machine_;
  Setting setting_;
  std::vector<const NamedFault*> faults_;
  std::vector<Filter> filters_;  // none while it is down
  std::multimap<Time, Parcel> delayed_;
};

}  // namespace msnip::sim
