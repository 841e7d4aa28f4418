#include "src/wire/checksum.hpp"
#include "src/wire/layouts.hpp"

namespace msnip {
namespace {

/// A UDP datagram ends where its length field says, if that is inside the IP payload.
Bytes message_bytes(const Datagram& datagram) {
  const Bytes bytes = datagram.payload;
  if (datagram.protocol != ip_protocol::udp || bytes.size() < wire::udp_header_size) return bytes;
  const std::size_t length = big_endian(bytes, wire::udp_length_offset, 2);
  return length >= wire::udp_header_size && length < bytes.size() ? bytes.first(length) : bytes;
}

ChecksumStatus verify(const Datagram& datagram, Bytes bytes, const Decoded& message) {
  const bool udp = datagram.protocol == ip_protocol::udp;
  // A PIM Register's checksum leaves out the packet inside it, and is of no use here.
  if (datagram.missing > 0 || !message.checksum || (udp && message.checksum == 0) ||
      message.as<PimOther>() != nullptr) {
    return ChecksumStatus::unverified;
  }
  const std::uint16_t pseudo_header = pseudo_header_sum(datagram, bytes.size());
  if (ones_complement_sum(bytes, pseudo_header) == 0xffff) return ChecksumStatus::good;
  // A stack that offloads leaves the pseudo-header's sum in the field for the card to go on from.
  return udp && message.checksum == pseudo_header ? ChecksumStatus::offloaded : ChecksumStatus::bad;
}

Decoded read_message(const Datagram& datagram, const DecodeOptions& options,
                     FieldVisitor* visitor) {
  Body body = wire::blank_body(datagram, options);
  const Bytes bytes = message_bytes(datagram);
  wire::Reader reader(
      bytes, wire::item_context(datagram.source.family(), options.code_points, options.allowed),
      visitor);
  wire::message_layout(reader, body, 0, 0);

  Decoded message{
      {body, reader.checksum_value, reader.finish()}, {}, reader.fault(), reader.fields()};
  message.checksum_status = verify(datagram, bytes, message);

  if (datagram.missing > 0) {
    if (!message.fault) message.fault = Fault{Field::trailing, bytes.size(), Fault::Cause::cut};
    if (message.fault->cause == Fault::Cause::too_short) message.fault->cause = Fault::Cause::cut;
  }
  return message;
}

}  // namespace

std::optional<Decoded> decode(const Datagram& datagram, const DecodeOptions& options,
                              FieldVisitor* visitor) {
  if (classify(datagram, options.code_points) == Protocol::other) return std::nullopt;
  // Converting this builds the message in place. Clearing or copying one takes as long as reading
  // it.
  struct Deferred {
    const Datagram& datagram;
    const DecodeOptions& options;
    FieldVisitor* visitor;
    operator Decoded() const { return read_message(datagram, options, visitor); }
  };
  return std::optional<Decoded>(std::in_place, Deferred{datagram, options, visitor});
}

template <class T>
[[gnu::flatten]] void detail::take_item(Bytes& wire, const ItemContext& context, T& item) {
  wire::Reader reader(wire, context);
  item = T{};
  wire::layout(reader, item);
  wire = reader.unread();
}

template void detail::take_item(Bytes&, const ItemContext&, Address&);
template void detail::take_item(Bytes&, const ItemContext&, CompactRange&);
template void detail::take_item(Bytes&, const ItemContext&, DiscoveryOption&);
template void detail::take_item(Bytes&, const ItemContext&, DwrItem&);
template void detail::take_item(Bytes&, const ItemContext&, FilterRecord&);
template void detail::take_item(Bytes&, const ItemContext&, FixedRange&);
template void detail::take_item(Bytes&, const ItemContext&, NdOption&);
template void detail::take_item(Bytes&, const ItemContext&, PimGroup&);
template void detail::take_item(Bytes&, const ItemContext&, PimOption&);
template void detail::take_item(Bytes&, const ItemContext&, PimSource&);
template void detail::take_item(Bytes&, const ItemContext&, Range&);
template void detail::take_item(Bytes&, const ItemContext&, Record&);

}  // namespace msnip
