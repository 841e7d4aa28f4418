#include "replay/sim/faults.hpp"

#include <algorithm>
#include <stdexcept>

#include "src/model/deadlines.hpp"

namespace msnip::sim {

std::vector<std::string> fault_names(Device device) {
  std::vector<std::string> names;
  for (const NamedFault& fault : fault_table()) {
    if (fault.device == device) names.emplace_back(fault.name);
  }
  return names;
}

Setting setting_of(const HostConfig& config) {
  return {Device::host, config.revision, config.code_points, config.timers};
}

Setting setting_of(const RouterConfig& config) {
  return {Device::router, config.revision, config.code_points, config.timers,
          config.interfaces.size()};
}

Faulty::Faulty(std::unique_ptr<Machine> machine, const Setting& setting,
               std::span<const std::string> faults)
    : machine_(std::move(machine)), setting_(setting) {
  for (const std::string& name : faults) {
    const auto found = std::ranges::find_if(fault_table(), [&](const NamedFault& fault) {
      return fault.device == setting.device && fault.name == name;
    });
    if (found == fault_table().end()) {
      throw std::invalid_argument("this kind of node has no fault named " + name);
    }
    faults_.push_back(&*found);
  }
}

void Faulty::start(Context& context) {
  delayed_.clear();
  filters_.clear();
  for (const NamedFault* fault : faults_) filters_.push_back(fault->filter);
  act(context, [&] { machine_->start(context); });
}

void Faulty::stop(Context& context) {
  act(context, [&] { machine_->stop(context); });
  delayed_.clear();
  filters_.clear();
}

void Faulty::receive(Context& context, Port port, const Datagram& datagram) {
  advance(context);
  filter(context, {{Direction::in, port, copy_of(datagram)}}, false);
}

void Faulty::advance(Context& context) {
  while (!delayed_.empty() && delayed_.begin()->first <= context.now) {
    release(context, std::move(delayed_.extract(delayed_.begin()).mapped()));
  }
  act(context, [&] { machine_->advance(context); });
}

std::optional<Time> Faulty::next_deadline() const {
  if (delayed_.empty()) return machine_->next_deadline();
  return earliest({machine_->next_deadline(), delayed_.begin()->first});
}

void Faulty::act(Context& context, const std::function<void()>& call, bool answering) {
  std::vector<Output> earlier = std::exchange(context.output, {});
  call();
  std::vector<Parcel> parcels;
  for (Output& output : std::exchange(context.output, std::move(earlier))) {
    parcels.push_back({Direction::out, output.port, std::move(output.datagram)});
  }
  filter(context, std::move(parcels), answering);
}

void Faulty::filter(Context& context, std::vector<Parcel> parcels, bool answering) {
  for (const Filter& each : filters_) {
    std::vector<Parcel> passed;
    for (const Parcel& parcel : parcels) {
      Passage passage(context, setting_, parcel, answering, passed);
      each(passage);
      passage.finish();
    }
    parcels = std::move(passed);
  }
  for (Parcel& parcel : parcels) {
    if (parcel.delay > Duration{}) {
      const Time due = context.now + parcel.delay;
      delayed_.emplace(due, std::move(parcel));
    } else {
      release(context, std::move(parcel));
    }
  }
}

void Faulty::release(Context& context, Parcel parcel) {
  if (parcel.direction == Direction::out) {
    context.send(parcel.port, std::move(parcel.datagram));
    return;
  }
  const Datagram datagram = parcel.datagram.view();
  const auto message = setting_.read(datagram);
  act(
      context, [&] { machine_->receive(context, parcel.port, datagram); },
      message && message->as<His>() != nullptr);
}

}  // namespace msnip::sim
