#include "src/model/registrations.hpp"

namespace msnip {

void Registrations::add(Socket socket, const Address& source, const Address& group,
                        SourceState state) {
  Group& entry = groups_.try_emplace(group, Group{state}).first->second;
  if (!entry.applications.emplace(socket, source).second) return;
  const auto cell = host_table::step(entry.state, host_table::Event::new_register);
  if (cell.action == host_table::Action::start_new) {
    out_->push_back({Notification::Kind::start, socket, source, group});
  }
}

void Registrations::remove(Socket socket, const Address& source, const Address& group) {
  const auto found = groups_.find(group);
  if (found == groups_.end()) return;
  found->second.applications.erase({socket, source});
  if (found->second.applications.empty()) groups_.erase(found);
}

void Registrations::close(Socket socket) {
  for (auto& [group, entry] : groups_) {
    std::erase_if(entry.applications, [&](const auto& user) { return user.first == socket; });
  }
  std::erase_if(groups_, [](const auto& entry) { return entry.second.applications.empty(); });
}

void Registrations::raise(const Address& group, host_table::Event event) {
  const auto found = groups_.find(group);
  if (found == groups_.end()) return;
  const auto [next, action] = host_table::step(found->second.state, event);
  found->second.state = next;
  if (action == host_table::Action::start_all) tell_all(group, Notification::Kind::start);
  if (action == host_table::Action::stop_all) tell_all(group, Notification::Kind::stop);
}

void Registrations::manage(const Address& group, SourceState state) {
  using enum host_table::Event;
  if (state != SourceState::transmit) {
    raise(group, state == SourceState::hold ? start_manage : stop_manage);
    return;
  }
  // The record came before the range did (reading 8), so there is no pause in Hold.
  raise(group, transmit);
  groups_.at(group).state = state;
}

std::vector<Address> Registrations::groups() const {
  std::vector<Address> all;
  all.reserve(groups_.size());
  for (const auto& [group, entry] : groups_) all.push_back(group);
  return all;
}

void Registrations::suspend() {
  for (auto& [group, entry] : groups_) {
    if (std::exchange(entry.state, SourceState::hold) != SourceState::hold) {
      tell_all(group, Notification::Kind::stop);
    }
  }
}

void Registrations::tell_all(const Address& group, Notification::Kind kind) {
  for (const auto& [socket, source] : groups_.at(group).applications) {
    out_->push_back({kind, socket, source, group});
  }
}

}  // namespace msnip
