#include "src/wire/checksum.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/known.hpp"
#include "src/wire/layouts.hpp"
#include "src/wire/overloaded.hpp"
#include "src/wire/writer.hpp"

namespace msnip {

Envelope envelope(const Body& body, const Address& source, const Address& peer) {
  const Family family = source.family();
  const std::uint8_t membership = control_protocol(family);
  const auto on_link = [&](const Address& to) { return Envelope{source, to, membership, 1, true}; };
  const auto with_filters = [&](const Address& to) {
    Envelope headers = on_link(to);
    if (family == Family::ipv4) headers.traffic_class = internetwork_control;
    return headers;
  };
  const auto announced = [&](DiscoveryFormat format) {
    return on_link(format == DiscoveryFormat::draft ? groups::all_routers(family)
                                                    : groups::all_snoopers(family));
  };
  return std::visit(
      wire::Overloaded{
          [&](const His&) { return on_link(groups::filter_routers(family)); },
          [&](const Report&) { return on_link(peer); },
          [&](const RangeMap&) { return on_link(groups::all_systems(family)); },
          [&](const Advertisement& message) { return announced(message.format); },
          [&](const Solicitation&) { return on_link(groups::all_routers(family)); },
          [&](const Termination& message) { return announced(message.format); },
          [&](const NdAdvertisement&) {
            return Envelope{source, groups::all_systems(family), membership, 255};
          },
          [&](const Dwr& dwr) {
            constexpr std::uint8_t across_a_domain = 64;
            return Envelope{
                source, dwr.type == DwrType::query ? groups::dwr_queries : groups::dwr_reports,
                dwr.format == DwrFormat::udp ? ip_protocol::udp : membership, across_a_domain};
          },
          [&](const MembershipQuery& query) {
            const Address to =
                query.group.is_unspecified() ? groups::all_systems(family) : query.group;
            return query.filters ? with_filters(to) : on_link(to);
          },
          [&](const GroupMessage& message) {
            const bool leave = message.kind == GroupMessage::Kind::leave;
            return on_link(leave ? groups::all_routers(family) : message.group);
          },
          [&](const FilterReport&) { return with_filters(groups::filter_routers(family)); },
          [&](const auto& /*pim*/) {
            return Envelope{source, groups::pim_routers(family), ip_protocol::pim};
          },
      },
      body);
}

Outgoing encode(const Message& message, const Envelope& envelope, const CodePoints& code_points) {
  const Family family = envelope.source.family();
  if (envelope.destination.family() != family) {
    throw std::invalid_argument("destination: it is of another IP family than the source");
  }
  wire::Writer writer(wire::item_context(family, code_points, revisions::all));
  const std::uint16_t type = wire::type_of(message.body, family, code_points);
  std::visit([&](auto body) { wire::message_layout(writer, body, type, code_points.dwr_port); },
             message.body);
  writer.rest(Field::trailing, message.trailing);

  const auto* dwr = message.as<Dwr>();
  const bool udp = dwr != nullptr && dwr->format == DwrFormat::udp;
  if (udp && !dwr->udp_length) {
    writer.put(Field::length, wire::udp_length_offset, writer.out.size(), 2);
  }
  auto sum = static_cast<std::uint16_t>(
      ~ones_complement_sum(writer.out, pseudo_header_sum(envelope, writer.out.size())));
  if (udp && sum == 0) sum = 0xffff;  // zero would mean "no checksum"
  writer.put(Field::checksum, writer.checksum_offset, message.checksum.value_or(sum), 2);
  return {envelope, std::move(writer.out)};
}

}  // namespace msnip
