#include "src/wire/decode.hpp"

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

ChecksumStatus verify(const Datagram& datagram, Bytes bytes,
                      std::optional<std::uint16_t> checksum) {
  const bool udp = datagram.protocol == ip_protocol::udp;
  if (datagram.missing > 0 || !checksum || (udp && checksum == 0)) {
    return ChecksumStatus::unverified;
  }
  const std::uint16_t pseudo_header = pseudo_header_sum(datagram, bytes.size());
  if (ones_complement_sum(bytes, pseudo_header) == 0xffff) return ChecksumStatus::good;
  // A stack that offloads leaves the pseudo-header's sum in the field for the card to go on from.
  return udp && checksum == pseudo_header ? ChecksumStatus::offloaded : ChecksumStatus::bad;
}

/// Fills in `message`, whose body is a blank T.
template <class T>
void read_fields(Decoded& message, const Datagram& datagram, const DecodeOptions& options,
                 FieldVisitor* visitor) {
  const Bytes bytes = message_bytes(datagram);
  wire::Reader reader(
      bytes, wire::item_context(datagram.source.family(), options.code_points, options.allowed),
      visitor);
  wire::message_layout(reader, std::get<T>(message.body), 0, 0);
  message.checksum = reader.checksum_value;
  message.trailing = reader.finish();
  message.fault = reader.fault();
  message.fields = reader.fields();
  // A PIM Register's checksum leaves out the packet inside it, and is of no use here.
  message.checksum_status = std::is_same_v<T, PimOther>
                                ? ChecksumStatus::unverified
                                : verify(datagram, bytes, reader.checksum_value);

  if (datagram.missing > 0) {
    if (!message.fault) message.fault = Fault{Field::trailing, bytes.size(), Fault::Cause::cut};
    if (message.fault->cause == Fault::Cause::too_short) message.fault->cause = Fault::Cause::cut;
  }
}

/// The same, compiled in one piece and without a visitor, for the messages that captures are full
/// of.
template <class T>
[[gnu::flatten]] void read_fields_unvisited(Decoded& message, const Datagram& datagram,
                                            const DecodeOptions& options) {
  read_fields<T>(message, datagram, options, nullptr);
}

}  // namespace

bool wire::decode_into(Decoded& message, const Datagram& datagram, const DecodeOptions& options,
                       FieldVisitor* visitor) {
  if (!blank_body(message.body, datagram, options)) return false;
  if (visitor == nullptr && message.as<His>() != nullptr) {
    read_fields_unvisited<His>(message, datagram, options);
  } else if (visitor == nullptr && message.as<Report>() != nullptr) {
    read_fields_unvisited<Report>(message, datagram, options);
  } else if (visitor == nullptr && message.as<FilterReport>() != nullptr) {
    read_fields_unvisited<FilterReport>(message, datagram, options);
  } else {
    std::visit([&]<class T>(const T&) { read_fields<T>(message, datagram, options, visitor); },
               message.body);
  }
  return true;
}

std::optional<Decoded> decode(const Datagram& datagram, const DecodeOptions& options,
                              FieldVisitor* visitor) {
  std::optional<Decoded> message(std::in_place);
  if (!wire::decode_into(*message, datagram, options, visitor)) message.reset();
  return message;
}

template <class T>
[[gnu::flatten]] void detail::take_items(Bytes& wire, const ItemContext& context,
                                         std::span<T> items) {
  wire::Reader reader(wire, context);
  for (T& item : items) {
    item = T{};
    wire::layout(reader, item);
    if (reader.fault()) break;
  }
  wire = reader.unread();
}

template void detail::take_items(Bytes&, const ItemContext&, std::span<Address>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<CompactRange>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<DiscoveryOption>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<DwrItem>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<FilterRecord>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<FixedRange>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<NdOption>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<PimAttribute>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<PimGroup>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<PimOption>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<PimSource>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<Range>);
template void detail::take_items(Bytes&, const ItemContext&, std::span<Record>);

}  // namespace msnip
