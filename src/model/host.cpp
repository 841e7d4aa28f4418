#include "msnip/model/host.hpp"

#include <algorithm>
#include <stdexcept>

#include "src/model/querier_election.hpp"
#include "src/model/range_discovery.hpp"
#include "src/model/registrations.hpp"
#include "src/model/solicitor.hpp"
#include "src/model/transmission_records.hpp"
#include "src/model/validation.hpp"

namespace msnip {

class Host::State {
 public:
  /// What MSNIP sees as one IP system: an address, or in idmr-00 the whole interface.
  struct System {
    Solicitor solicitor;
    Registrations registrations;
    TransmissionRecords records;
  };

  explicit State(HostConfig host_config)
      : config(std::move(host_config)),
        endpoint{0, config.addresses.front(), config.revision, config.code_points},
        discovery(endpoint, config.max_routers, config.range) {
    for (const Address& address : config.addresses) {
      Endpoint source = endpoint;
      source.address = address;
      systems.push_back({Solicitor(source, config), Registrations(notifications)});
      if (endpoint.speaks(revisions::state_per_interface)) break;
    }
  }

  [[nodiscard]] Address named(const Address& source) const {
    return source.is_unspecified() ? endpoint.address : source;
  }

  /// Null if the address is not the host's.
  System* system_of(const Address& source) {
    const auto found = std::ranges::find(config.addresses, source);
    if (found == config.addresses.end()) return nullptr;
    const auto index = static_cast<std::size_t>(found - config.addresses.begin());
    return &systems[endpoint.speaks(revisions::state_per_interface) ? 0 : index];
  }

  /// While the host is down or holds off, applications wait as if every group were managed.
  [[nodiscard]] SourceState state_of(const System& system, const Address& group) const {
    return host_table::state_of(!up || holding_off || managed.contains(group),
                                system.records.transmits(group));
  }

  void apply_range() {
    managed = discovery.managed();
    for (System& system : systems) {
      for (const Address& group : system.registrations.groups()) {
        system.registrations.manage(group, state_of(system, group));
      }
    }
  }

  void follow_discovery(Time now) {
    const bool released = holding_off && (discovery.has_router() || is_due(hold_off_ends, now));
    if (released) {
      holding_off = false;
      hold_off_ends.reset();
    }
    if (released || managed != discovery.managed()) apply_range();
  }

  void receive_report(Time now, System& system, const Address& router, const Report& report) const {
    const Duration own = holdtime_for(config.timers.robustness, config.timers.his_interval);
    const Time expires = now + TransmissionRecords::lifetime(report, own);
    for (Record record : report.records) {
      if (record.type == RecordType::transmit && expires <= now) record.type = RecordType::hold;
      const bool transmit = record.type == RecordType::transmit;
      if (transmit && !has_room(system, router, record.group)) continue;
      if (!system.records.receive(router, record, expires)) continue;
      system.registrations.raise(
          record.group, transmit ? host_table::Event::transmit : host_table::Event::last_hold);
    }
  }

  [[nodiscard]] bool has_room(const System& system, const Address& router,
                              const Address& group) const {
    if (!group.is_multicast()) return false;
    return system.records.entries().size() < config.max_records ||
           system.records.holds(router, group) ||
           (system.registrations.has(group) && !system.records.transmits(group));
  }

  void receive_query(Context& context, const Address& sender, const MembershipQuery& query) {
    const auto querier = election.querier(context.now);
    election.hear(context.now, sender, query);
    if (!querier || querier == sender || sender.is_unspecified()) return;
    for (System& system : systems) system.solicitor.add_one(context);
  }

  void suppress_if_unused(System& system) const {
    if (config.suppress_his && system.registrations.empty()) system.solicitor.stop();
  }

  HostConfig config;
  Endpoint endpoint;
  std::vector<Notification> notifications;
  std::vector<System> systems;
  RangeDiscovery discovery;
  GroupRange managed;  // what the registrations were last held against
  QuerierElection election;
  bool up = false;
  bool holding_off = false;
  std::optional<Time> hold_off_ends;
};

Host::Host(HostConfig config) {
  validate(config);
  state_ = std::make_unique<State>(std::move(config));
}

Host::~Host() = default;

void Host::start(Context& context) {
  stop(context);
  State& host = *state_;
  host.up = true;
  host.holding_off = host.config.hold_off > Duration{};
  if (host.holding_off && host.config.hold_off != Duration::max()) {
    host.hold_off_ends = context.now + host.config.hold_off;
  }
  host.apply_range();
  host.discovery.solicit(context);
  for (State::System& system : host.systems) {
    system.solicitor.start(context.now);
    host.suppress_if_unused(system);
  }
  advance(context);
}

void Host::stop(Context& /*context*/) {
  State& host = *state_;
  host.up = false;
  host.hold_off_ends.reset();
  host.discovery = RangeDiscovery(host.endpoint, host.config.max_routers, host.config.range);
  host.election = {};
  for (State::System& system : host.systems) {
    system.solicitor.stop();
    system.registrations.suspend();
    system.records = {};
  }
}

void Host::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  State& host = *state_;
  const auto message = host.up ? host.endpoint.accept(datagram) : std::nullopt;
  if (!message) return;
  advance(context);
  if (const auto* report = message->as<Report>()) {
    if (State::System* system = host.system_of(datagram.destination)) {
      host.receive_report(context.now, *system, datagram.source, *report);
    }
  } else if (const auto* query = message->as<MembershipQuery>()) {
    if (host.config.answer_queries && query->group.is_unspecified()) {
      host.receive_query(context, datagram.source, *query);
    }
  } else {
    host.discovery.receive(context, datagram.source, *message);
    host.follow_discovery(context.now);
  }
}

void Host::advance(Context& context) {
  State& host = *state_;
  if (!host.up) return;
  host.discovery.advance(context.now);
  host.follow_discovery(context.now);
  for (State::System& system : host.systems) {
    for (const TransmissionRecords::Entry& expired : system.records.expire(context.now)) {
      if (system.records.transmits(expired.group)) continue;
      system.registrations.raise(expired.group, host_table::Event::last_hold);
    }
    system.solicitor.advance(context);
  }
}

std::optional<Time> Host::next_deadline() const {
  auto next = earliest({state_->hold_off_ends, state_->discovery.next_deadline()});
  for (const State::System& system : state_->systems) {
    next = earliest({next, system.solicitor.next_deadline(), system.records.next_deadline()});
  }
  return next;
}

void Host::register_source(Context& context, Socket socket, const Address& source,
                           const Address& group) {
  State& host = *state_;
  validate_channel(source, group, host.endpoint.family());
  State::System* system = host.system_of(host.named(source));
  if (system == nullptr) {
    throw std::invalid_argument(source.to_string() + " is not an address of the host");
  }
  advance(context);
  system->registrations.add(socket, host.named(source), group, host.state_of(*system, group));
  if (host.up) system->solicitor.start(context.now);
}

void Host::deregister_source(Socket socket, const Address& source, const Address& group) {
  if (State::System* system = state_->system_of(state_->named(source))) {
    system->registrations.remove(socket, state_->named(source), group);
    state_->suppress_if_unused(*system);
  }
}

void Host::close(Socket socket) {
  for (State::System& system : state_->systems) {
    system.registrations.close(socket);
    state_->suppress_if_unused(system);
  }
}

std::vector<Notification> Host::take_notifications() {
  return std::exchange(state_->notifications, {});
}

SourceState Host::state(const Address& source, const Address& group) const {
  const State::System* system = state_->system_of(state_->named(source));
  return system == nullptr ? SourceState::no_info : state_->state_of(*system, group);
}

bool Host::may_send(const Address& source, const Address& group) const {
  return !state_->config.filter || !state_->discovery.managed().contains(group) ||
         state(source, group) != SourceState::hold;
}

GroupRange Host::managed_range() const { return state_->discovery.managed(); }

std::size_t Host::records() const {
  std::size_t count = 0;
  for (const State::System& system : state_->systems) count += system.records.entries().size();
  return count;
}

}  // namespace msnip
