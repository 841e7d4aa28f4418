#include "src/model/endpoint.hpp"

#include "src/model/acceptance.hpp"

namespace msnip {

std::optional<Decoded> Endpoint::accept(const Datagram& datagram) const {
  if (datagram.source.family() != family() || owns(datagram.source) ||
      datagram.source.is_multicast()) {
    return std::nullopt;
  }
  auto message = decode(datagram, {code_points, pin(revisions::all, revision)});
  if (message && (message->fault || must_drop(datagram, *message, revision))) message.reset();
  return message;
}

void Endpoint::send(Context& context, const Message& message,
                    const std::optional<Address>& destination) const {
  Envelope headers = envelope(message.body, address);
  headers.destination = destination.value_or(headers.destination);
  context.send(port, encode(message, headers, code_points));
}

Duration Endpoint::repeat_gap(Context& context, unsigned robustness, Duration interval) const {
  if (!speaks(revisions::genid_layout)) return interval;
  // All copies fit inside one interval, and no two are so close that one burst of loss takes both.
  const Duration longest = interval / robustness;
  return context.random.between(longest / 4, longest);
}

}  // namespace msnip
