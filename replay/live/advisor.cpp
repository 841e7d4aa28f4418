#include "replay/live/advisor.hpp"

#include <algorithm>

#include "src/wire/text.hpp"

namespace msnip::live {
namespace {

/// A group of the SSM range that the message joins for every source.
std::optional<Address> joined_without_source(const Message& message, Family family) {
  const GroupRange& ssm = GroupRange::ssm(family);
  const auto* older = message.as<GroupMessage>();
  if (older != nullptr && older->kind != GroupMessage::Kind::leave && ssm.contains(older->group)) {
    return older->group;
  }
  if (const auto* report = message.as<FilterReport>()) {
    for (const FilterRecord& record : report->records) {
      const bool excludes =
          record.type == FilterType::is_exclude || record.type == FilterType::to_exclude;
      if (excludes && ssm.contains(record.group)) return record.group;
    }
  }
  return std::nullopt;
}

}  // namespace

void Advisor::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  const auto message = endpoint_.accept(datagram);
  if (!message) return;
  const auto* query = message->as<MembershipQuery>();
  if (query != nullptr && !query->filters && query->group.is_unspecified()) {
    once("older querier",
         fmt::format("the querier {0} is older than {1}, so receivers here join without a source, "
                     "which starts no source-specific channel; set it to {1}",
                     datagram.source, endpoint_.family() == Family::ipv4 ? "IGMPv3" : "MLDv2"));
  }
  hear(context, datagram, *message);
}

void Advisor::once(std::string_view cause, const std::string& text) {
  if (said_.insert(cause).second) say_(text);
}

void RouterAdvisor::hear(Context& /*context*/, const Envelope& envelope, const Message& message) {
  if (const auto group = joined_without_source(message, endpoint_.family())) {
    once("no source", fmt::format("{} joined {} without a source, which in the SSM range starts "
                                  "nothing; it has to name the source",
                                  envelope.source, *group));
  }
}

HostAdvisor::HostAdvisor(const HostConfig& config, std::vector<Address> groups, Say say)
    : Advisor({0, config.addresses.front(), config.revision, config.code_points}, std::move(say)),
      config_(config),
      groups_(std::move(groups)),
      discovery_(endpoint_, config.max_routers, config.range) {}

void HostAdvisor::hear(Context& context, const Envelope& envelope, const Message& message) {
  const auto* report = message.as<Report>();
  if (report == nullptr) {
    Context mute;
    mute.now = context.now;
    discovery_.receive(mute, envelope.source, message);
  } else if (std::ranges::count(config_.addresses, envelope.destination) > 0) {
    for (const Record& record : report->records) {
      if (std::ranges::count(groups_, record.group) > 0) reporters_[record.group] = envelope.source;
    }
  }
  advance(context);
}

void HostAdvisor::advance(Context& context) {
  discovery_.advance(context.now);
  if (is_due(settled_, context.now)) settled_.reset();
  if (settled_) return;
  const GroupRange& managed = discovery_.managed();
  for (const auto& [group, router] : reporters_) {
    if (managed.contains(group)) continue;
    once("range", fmt::format("{} sends Reports for {}, but no router advertises a range with that "
                              "group, so they count for nothing; give the range with --range",
                              router, group));
  }
  if (discovery_.offered() || !reporters_.empty()) return;
  const bool held =
      std::ranges::any_of(groups_, [&](auto group) { return managed.contains(group); });
  once("no router", fmt::format("{} in {}, so {}; check the router, --draft and the code points",
                                discovery_.has_router() ? "a router without MSNIP is heard"
                                                        : "no MSNIP router is heard",
                                family_name(endpoint_.family()),
                                held ? "managed groups wait for a TRANSMIT"
                                     : "groups are sent whether or not anybody listens"));
}

std::optional<Time> HostAdvisor::next_deadline() const {
  return earliest({settled_, discovery_.next_deadline()});
}

}  // namespace msnip::live
