#include "src/wire/message_type.hpp"

#include "src/wire/big_endian.hpp"
#include "src/wire/dwr_layout.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/known.hpp"
#include "src/wire/layout_choice.hpp"
#include "src/wire/overloaded.hpp"

namespace msnip {
namespace {

/// A message type that IANA assigned, in IGMP and in ICMPv6.
struct Assigned {
  std::uint8_t igmp;
  std::uint8_t icmpv6;

  [[nodiscard]] constexpr std::uint8_t in(Family family) const {
    return family == Family::ipv4 ? igmp : icmpv6;
  }
};

constexpr Assigned query_type{0x11, 130};
constexpr Assigned igmpv1_report_type{0x12, 131};
constexpr Assigned group_report_type{0x16, 131};
constexpr Assigned leave_type{0x17, 132};
constexpr Assigned filter_report_type{0x22, 143};
constexpr Assigned advertisement_type{0x30, 151};
constexpr Assigned solicitation_type{0x31, 152};
constexpr Assigned termination_type{0x32, 153};
constexpr std::uint8_t nd_advertisement_type = 134;
constexpr std::uint8_t pim_hello_type = 0x20;
constexpr std::uint8_t pim_join_prune_type = 0x23;

enum class Kind : std::uint8_t {
  none,
  his,
  report,
  map,
  advertisement,
  solicitation,
  termination,
  draft_advertisement,
  draft_solicitation,
  draft_termination,
  nd,
  dwr,
  query,
  igmpv1_report,
  group_report,
  leave,
  filter_report,
  pim,
};

/// Port 644 is also an ordinary source port, so away from DWR's groups the content must agree.
bool is_udp_dwr(const Datagram& datagram, std::uint16_t port) {
  const Bytes udp = datagram.payload;
  if (udp.size() < 4 || big_endian(udp, 2, 2) != port) return false;
  if (datagram.destination == groups::dwr_queries || datagram.destination == groups::dwr_reports) {
    return true;
  }
  const Bytes dwr = udp.subspan(std::min(udp.size(), wire::udp_header_size));
  const bool same_port = big_endian(udp, 0, 2) == port;
  if (dwr.size() < 4) return same_port && datagram.missing > 0;
  if (big_endian(dwr, 0, 4) > static_cast<unsigned>(DwrType::non_authoritative_leave)) return false;
  return same_port || wire::reads_as_dwr(datagram);
}

Kind settable_igmp_kind(const Datagram& datagram, const CodePoints& points) {
  const std::uint8_t type = datagram.payload.front();
  // Pre-RFC discovery shares types with MSNIP, and differs in where it is sent.
  const bool to_all = datagram.destination == groups::all_routers(Family::ipv4) ||
                      datagram.destination == groups::all_systems(Family::ipv4);
  if (to_all && type == points.draft_advertisement) return Kind::draft_advertisement;
  if (to_all && type == points.draft_solicitation) return Kind::draft_solicitation;
  if (type == points.igmp_his) return Kind::his;
  if (type == points.igmp_report) return Kind::report;
  if (type == points.igmp_map) return Kind::map;
  if (type == points.igmp_dwr) return Kind::dwr;
  if (to_all && type == points.draft_termination) return Kind::draft_termination;
  return Kind::none;
}

Kind settable_icmpv6_kind(std::uint8_t type, const CodePoints& points) {
  if (type == points.icmpv6_his) return Kind::his;
  if (type == points.icmpv6_report) return Kind::report;
  return type == nd_advertisement_type ? Kind::nd : Kind::none;
}

Kind assigned_kind(std::uint8_t type, Family family) {
  if (type == advertisement_type.in(family)) return Kind::advertisement;
  if (type == solicitation_type.in(family)) return Kind::solicitation;
  if (type == termination_type.in(family)) return Kind::termination;
  if (type == query_type.in(family)) return Kind::query;
  if (type == group_report_type.in(family)) return Kind::group_report;
  if (type == igmpv1_report_type.in(family)) return Kind::igmpv1_report;
  if (type == leave_type.in(family)) return Kind::leave;
  return type == filter_report_type.in(family) ? Kind::filter_report : Kind::none;
}

Kind kind_of(const Datagram& datagram, const CodePoints& points) {
  const Family family = datagram.source.family();
  const bool ipv4 = family == Family::ipv4;
  if (datagram.protocol == ip_protocol::udp) {
    return ipv4 && is_udp_dwr(datagram, points.dwr_port) ? Kind::dwr : Kind::none;
  }
  if (datagram.protocol == ip_protocol::pim) return Kind::pim;
  if (datagram.protocol != control_protocol(family)) return Kind::none;
  if (datagram.payload.empty()) return Kind::none;

  const std::uint8_t type = datagram.payload.front();
  const Kind kind =
      ipv4 ? settable_igmp_kind(datagram, points) : settable_icmpv6_kind(type, points);
  return kind != Kind::none ? kind : assigned_kind(type, family);
}

Body blank_pim(Bytes payload) {
  const std::uint8_t type = payload.empty() ? 0 : payload.front();
  if (type == pim_hello_type) return PimHello{};
  if (type == pim_join_prune_type) return PimJoinPrune{};
  return PimOther{type};
}

Body other_blank_body(Kind kind, const Datagram& datagram, const DecodeOptions& options) {
  constexpr auto draft = DiscoveryFormat::draft;
  switch (kind) {
    case Kind::map:
      return RangeMap{};
    case Kind::advertisement:
      return Advertisement{};
    case Kind::solicitation:
      return Solicitation{};
    case Kind::termination:
      return Termination{};
    case Kind::draft_advertisement:
      return Advertisement{.format = draft};
    case Kind::draft_solicitation:
      return Solicitation{.format = draft};
    case Kind::draft_termination:
      return Termination{.format = draft};
    case Kind::nd:
      return NdAdvertisement{};
    case Kind::dwr:
      return Dwr{.format = wire::dwr_format(datagram, options)};
    case Kind::query:
      return MembershipQuery{};
    case Kind::igmpv1_report:
      return GroupMessage{.kind = GroupMessage::Kind::igmpv1_report};
    case Kind::group_report:
      return GroupMessage{.kind = GroupMessage::Kind::report};
    case Kind::leave:
      return GroupMessage{.kind = GroupMessage::Kind::leave};
    case Kind::filter_report:
      return FilterReport{};
    default:
      return blank_pim(datagram.payload);
  }
}

}  // namespace

[[gnu::flatten]] Protocol classify(const Datagram& datagram, const CodePoints& code_points) {
  const Kind kind = kind_of(datagram, code_points);
  if (kind == Kind::none) return Protocol::other;
  if (kind <= Kind::map) return Protocol::msnip;
  if (kind <= Kind::draft_termination) return Protocol::mrd;
  if (kind == Kind::nd) return Protocol::nd;
  if (kind == Kind::dwr) return Protocol::dwr;
  if (kind == Kind::pim) return Protocol::pim;
  return datagram.source.family() == Family::ipv4 ? Protocol::igmp : Protocol::mld;
}

bool wire::blank_body(Body& body, const Datagram& datagram, const DecodeOptions& options) {
  const Kind kind = kind_of(datagram, options.code_points);
  // Captures are full of these two, so they are built in place.
  if (kind == Kind::his) {
    His& his = body.emplace<His>();
    if (his_has_genid(datagram, options)) his.genid = 0;
  } else if (kind == Kind::report) {
    Report& report = body.emplace<Report>();
    if (report_has_holdtime(datagram, options)) report.holdtime = 0;
  } else if (kind != Kind::none) {
    body = other_blank_body(kind, datagram, options);
  }
  return kind != Kind::none;
}

std::uint16_t wire::type_of(const Body& body, Family family, const CodePoints& points) {
  using Type = std::uint16_t;
  const bool ipv4 = family == Family::ipv4;
  const auto discovery = [&](DiscoveryFormat format, Type draft, Assigned assigned) -> Type {
    return format == DiscoveryFormat::draft ? draft : assigned.in(family);
  };
  return std::visit(
      Overloaded{
          [&](const His&) { return ipv4 ? points.igmp_his : points.icmpv6_his; },
          [&](const Report&) { return ipv4 ? points.igmp_report : points.icmpv6_report; },
          [&](const RangeMap&) { return points.igmp_map; },
          [&](const Advertisement& message) {
            return discovery(message.format, points.draft_advertisement, advertisement_type);
          },
          [&](const Solicitation& message) {
            return discovery(message.format, points.draft_solicitation, solicitation_type);
          },
          [&](const Termination& message) {
            return discovery(message.format, points.draft_termination, termination_type);
          },
          [&](const NdAdvertisement&) -> Type { return nd_advertisement_type; },
          [&](const Dwr&) { return points.igmp_dwr; },
          [&](const MembershipQuery&) -> Type { return query_type.in(family); },
          [&](const GroupMessage& message) -> Type {
            constexpr std::array types{igmpv1_report_type, group_report_type, leave_type};
            return types.at(static_cast<std::size_t>(message.kind)).in(family);
          },
          [&](const FilterReport&) -> Type { return filter_report_type.in(family); },
          [&](const PimHello&) -> Type { return pim_hello_type; },
          [&](const PimJoinPrune&) -> Type { return pim_join_prune_type; },
          [&](const PimOther& message) -> Type { return message.type; },
      },
      body);
}

detail::ItemContext wire::item_context(Family family, const CodePoints& points, Revisions allowed) {
  const bool ipv4 = family == Family::ipv4;
  return {family,
          static_cast<std::uint8_t>(ipv4 ? points.operation_option : points.nd_operation_option),
          static_cast<std::uint8_t>(points.range_option), allowed};
}

}  // namespace msnip
