#include "src/model/subscriber.hpp"

#include "src/model/validation.hpp"

namespace msnip {

void Subscriber::join(Context& context, const Address& source, const Address& group) {
  change(context.now, checked(source, group), true);
}

void Subscriber::leave(Context& context, const Address& source, const Address& group) {
  change(context.now, checked(source, group), false);
}

Channel Subscriber::checked(const Address& source, const Address& group) const {
  validate_channel(source, group, endpoint_.family());
  return source.is_unspecified() ? any_source(group) : Channel{source, group};
}

}  // namespace msnip
