#include "src/model/prompt_receiver.hpp"

namespace msnip {

void PromptReceiver::join(Context& context, std::span<const Channel> channels, bool confirm) {
  joined_.insert(channels.begin(), channels.end());
  report(context, FilterType::allow, channels);
  if (confirm) report(context, FilterType::is_include, channels);
}

void PromptReceiver::leave(Context& context, std::span<const Channel> channels) {
  std::vector<Channel> left;
  for (const Channel& channel : channels) {
    if (joined_.erase(channel) > 0) left.push_back(channel);
  }
  report(context, FilterType::block, left);
}

void PromptReceiver::answer(Context& context, const MembershipQuery& query) const {
  std::vector<Channel> asked;
  for (const Channel& channel : joined_) {
    bool named = query.sources.empty();
    for (const Address& source : query.sources) named = named || source == channel.source;
    if (named && (query.group.is_unspecified() || query.group == channel.group)) {
      asked.push_back(channel);
    }
  }
  report(context, FilterType::is_include, asked);
}

void PromptReceiver::report(Context& context, FilterType type,
                            std::span<const Channel> channels) const {
  constexpr std::size_t header = 8;
  const Family family = endpoint.family();
  const std::size_t most = (message_room(family, mtu_) - header) / (4 + 2 * address_size(family));
  for (const auto part : in_parts(channels, most)) {
    std::vector<FilterRecord> records;
    for (const Channel& channel : part) {
      records.push_back({type, channel.group, std::span(&channel.source, 1)});
    }
    endpoint.send(context, {FilterReport{.records = records}});
  }
}

}  // namespace msnip
