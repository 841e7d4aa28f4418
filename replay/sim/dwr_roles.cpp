#include "replay/sim/dwr_roles.hpp"

#include <stdexcept>

#include "replay/sim/actor.hpp"

namespace msnip::sim {

Actor cast(const DwrInteriorRole& role) {
  const dwr::InteriorConfig& config = role.config;
  auto machine = std::make_unique<dwr::InteriorRouter>(config);
  Context before_start;
  for (const Address& group : role.groups) machine->join(before_start, group);

  auto perform = [&router = *machine](Context& context, const Event& event) {
    const bool joins = event.kind == Event::Kind::join;
    if ((!joins && event.kind != Event::Kind::leave) || !event.source.is_unspecified()) {
      refuse_event("an interior router can only join and leave, with no source");
    }
    for (const Address& group : event.groups) {
      joins ? router.join(context, group) : router.leave(context, group);
    }
  };
  return {std::move(machine),
          {{config.address}},
          perform,
          {Device::dwr_interior, config.revision, config.code_points}};
}

Actor cast(const dwr::BorderConfig& config) {
  return {std::make_unique<dwr::BorderRouter>(config),
          {{config.address}},
          [](Context&, const Event&) {
            throw std::invalid_argument("a border router can only start and stop");
          },
          {Device::dwr_border, config.revision, config.code_points}};
}

}  // namespace msnip::sim
