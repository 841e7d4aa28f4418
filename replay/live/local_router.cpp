#include "replay/live/local_router.hpp"

#include <charconv>
#include <fstream>
#include <sstream>

#include "src/model/deadlines.hpp"

namespace msnip::live {
namespace {

constexpr std::chrono::milliseconds kernel_poll_interval{200};

/// From hexadecimal digits, which in IPv4 follow "0x".
Address address_from_digits(std::string_view digits, Family family) {
  const auto number = [](std::string_view part) {
    std::uint64_t value = 0;
    std::from_chars(part.data(), part.data() + part.size(), value, 16);
    return value;
  };
  if (family == Family::ipv4)
    return Address::v4(static_cast<std::uint32_t>(number(digits.substr(2))));
  return Address::v6(number(digits.substr(0, 16)), number(digits.substr(16)));
}

std::set<Channel> local_channels(unsigned interface_index, Family family) {
  std::ifstream table(family == Family::ipv4 ? "/proc/net/mcfilter" : "/proc/net/mcfilter6");
  std::set<Channel> channels;
  for (std::string line; std::getline(table, line);) {
    unsigned index = 0;
    unsigned including = 0;
    std::string device;
    std::string group;
    std::string source;
    std::istringstream(line) >> index >> device >> group >> source >> including;
    if (index != interface_index || including == 0) continue;
    channels.insert({address_from_digits(source, family), address_from_digits(group, family)});
  }
  return channels;
}

}  // namespace

LocalRouter::LocalRouter(const RouterConfig& config, std::vector<unsigned> interfaces,
                         std::set<Channel> fixed)
    : router_(config),
      family_(config.interfaces.front().address.family()),
      interfaces_(std::move(interfaces)),
      fixed_(std::move(fixed)) {
  std::erase_if(fixed_, [&](const Channel& channel) { return channel.group.family() != family_; });
}

void LocalRouter::start(Context& context) {
  update_channels(context);
  router_.start(context);
}

void LocalRouter::stop(Context& context) {
  next_update_.reset();
  router_.stop(context);
}

void LocalRouter::receive(Context& context, Port port, const Datagram& datagram) {
  router_.receive(context, port, datagram);
}

void LocalRouter::advance(Context& context) {
  if (is_due(next_update_, context.now)) update_channels(context);
  router_.advance(context);
}

std::optional<Time> LocalRouter::next_deadline() const {
  return earliest({next_update_, router_.next_deadline()});
}

void LocalRouter::update_channels(Context& context) {
  next_update_ = context.now + kernel_poll_interval;
  std::set<Channel> wanted = fixed_;
  for (const unsigned interface : interfaces_) wanted.merge(local_channels(interface, family_));
  std::erase_if(wanted, [](const Channel& channel) { return channel.source.is_multicast(); });
  for (const Channel& each : added_) {
    if (!wanted.contains(each)) router_.remove_channel(context, each.source, each.group);
  }
  for (const Channel& each : wanted) {
    if (!added_.contains(each)) router_.add_channel(context, each.source, each.group);
  }
  added_ = std::move(wanted);
}

}  // namespace msnip::live
