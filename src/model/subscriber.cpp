#include "src/model/subscriber.hpp"

#include "src/model/validation.hpp"

namespace msnip {

Subscriber::Subscriber(const Address& address) : endpoint_{.address = address} {
  validate_address(address, address.family(), endpoint_.revision);
}

void Subscriber::join(Context& context, const Address& source, const Address& group) {
  const Channel channel = checked(source, group);
  if (channels_.insert(channel).second && up_) changed(context.now, channel);
}

void Subscriber::leave(Context& context, const Address& source, const Address& group) {
  const Channel channel = checked(source, group);
  if (channels_.erase(channel) > 0 && up_) changed(context.now, channel);
}

Channel Subscriber::checked(const Address& source, const Address& group) const {
  validate_channel(source, group, endpoint_.family());
  return source.is_unspecified() ? any_source(group) : Channel{source, group};
}

}  // namespace msnip
