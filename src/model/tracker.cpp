#include "src/model/tracker.hpp"

#include <algorithm>
#include <map>

namespace msnip {

Tracker::Tracker(const Endpoint& endpoint, const RouterConfig& config)
    : endpoint_(endpoint), config_(&config) {}

bool Tracker::track(Time now, const Address& source, const His& his) {
  const Source* known = sources_.find(source);
  if (known == nullptr && sources_.size() >= config_->max_sources) return false;
  const bool fresh = known == nullptr || known->genid != his.genid;
  const InterestRecord interest(now, his);
  sources_.set(source, interest.expires(), {interest, his.genid});
  return fresh;
}

void Tracker::answer(Context& context, const Address& source, std::span<const Address> groups) {
  if (!tracks(source)) return;
  std::vector<Record> records;
  for (const Address& group : groups) {
    admit({source, group});
    if (transmitting_.contains({source, group})) records.push_back({RecordType::transmit, group});
  }
  send(context, source, records);
}

void Tracker::update(Time now, const Channel& channel, bool has_receivers) {
  if (!tracks(channel.source)) return;
  if (has_receivers ? !admit(channel) : transmitting_.erase(channel) == 0) return;
  // This replaces what was pending of the change before.
  const RecordType type = has_receivers ? RecordType::transmit : RecordType::hold;
  repeats_.set(channel, now, {type, config_->timers.robustness});
}

bool Tracker::admit(const Channel& channel) {
  return std::max(transmitting_.size(), repeats_.size()) < config_->max_channels &&
         transmitting_.insert(channel).second;
}

void Tracker::restrict_to(const GroupRange& range) {
  std::erase_if(transmitting_, [&](const Channel& each) { return !range.contains(each.group); });
  for (auto next = repeats_.entries().begin(); next != repeats_.entries().end();) {
    const Channel channel = (next++)->first;
    if (!range.contains(channel.group)) repeats_.erase(channel);
  }
}

void Tracker::forget(const Address& source) {
  auto channel = transmitting_.lower_bound({source, {}});
  while (channel != transmitting_.end() && channel->source == source) {
    channel = transmitting_.erase(channel);
  }
  auto next = repeats_.entries().lower_bound({source, {}});
  while (next != repeats_.entries().end() && next->first.source == source) {
    repeats_.erase(Channel((next++)->first));
  }
}

void Tracker::advance(Context& context) {
  while (const auto expired = sources_.take_due(context.now)) forget(expired->first);
  if (!is_due(repeats_.next_deadline(), context.now)) return;

  const Timers& timers = config_->timers;
  const Time again =
      context.now + endpoint_.repeat_gap(context, timers.robustness, timers.report_interval);
  std::map<Address, std::vector<Record>> reports;
  while (const auto due = repeats_.take_due(context.now)) {
    const auto& [channel, repeat] = *due;
    reports[channel.source].push_back({repeat.type, channel.group});
    if (repeat.left > 1) repeats_.set(channel, again, {repeat.type, repeat.left - 1});
  }
  for (const auto& [source, records] : reports) send(context, source, records);
}

void Tracker::send(Context& context, const Address& source, std::span<const Record> records) const {
  Report report;
  if (endpoint_.speaks(revisions::holdtime_layout)) {
    report.holdtime =
        in_seconds<std::uint16_t>(sources_.find(source)->interest.time_left(context.now));
  }
  const Family family = endpoint_.family();
  const std::size_t room =
      message_room(family, config_->interfaces[endpoint_.port].mtu) - (report.holdtime ? 8 : 4);
  const std::size_t most = std::min(Report::max_records, room / (4 + address_size(family)));
  for (const auto part : in_parts(records, most)) {
    report.records = part;
    endpoint_.send(context, {report}, source);
  }
}

std::vector<Address> Tracker::sources() const {
  std::vector<Address> all;
  all.reserve(sources_.size());
  for (const auto& [source, entry] : sources_.entries()) all.push_back(source);
  return all;
}

}  // namespace msnip
