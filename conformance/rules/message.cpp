// What any single message must get right.

#include <algorithm>

#include "conformance/engine/check.hpp"
#include "conformance/rules/dwr_family.hpp"
#include "conformance/rules/families.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/overloaded.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule msg_checksum{
    "msg.checksum",
    Severity::error,
    "Wrong checksum",
    "The checksum does not verify, so every receiver drops the message. A message that the capture "
    "cut short is not judged, nor is a UDP checksum that is zero or was left to the network card.",
    {"8.1", "9.1", "6.1", "3.2", "", "3.3.3", "2"},
    revisions::all};

constexpr Rule msg_length{
    "msg.length",
    Severity::error,
    "Message too short",
    "The message ends before its layout and its count say that it should. Bytes that only the "
    "capture lacks do not count.",
    {"8", "9", "6", "3.2", "", "3.3", "2"},
    revisions::all};

constexpr Rule msg_trailing_bytes{
    "msg.trailing-bytes",
    Severity::note,
    "Bytes after the last field",
    "More bytes follow the last field inside the IP payload. Senders pad short messages to 8 bytes "
    "to get them through snooping switches (reading 7), and that is no fault.",
    {"8", "9", "6", "2", "", "3.3"}};

constexpr Rule msg_reserved{
    "msg.reserved",
    Severity::error,
    "Reserved field not zero",
    "A field that has to be sent as zero is not. Receivers ignore such fields.",
    {"8", "9", "6", "4.1", "", "4.3.2", "2"},
    revisions::all};

constexpr Rule msg_hop_limit{
    "msg.hop-limit",
    Severity::error,
    "TTL or hop limit not 1",
    "An MSNIP or discovery message could travel beyond its link. DWR is routed, and is exempt.",
    {"8.3 and 8.4", "9", "6", "2", "", "2"}};

constexpr Rule msg_router_alert{
    "msg.router-alert",
    Severity::error,
    "Router Alert missing",
    "An MSNIP or discovery message lacks the Router Alert option. From magma-04 on, the receiver "
    "of such an HIS or Report drops it (reading 6).",
    {"8", "9", "6", "2", "", "2"}};

constexpr Rule msg_source{
    "msg.source",
    Severity::error,
    "Wrong source address",
    "The source is a multicast address, or an IPv6 Report or discovery message does not come from "
    "a link-local address. A Report may also come from the unspecified address.",
    {"8.4", "9", "6", "3.3.1", "", "3.2.1", "2"},
    revisions::all};

constexpr Rule msg_destination{
    "msg.destination",
    Severity::error,
    "Wrong destination address",
    "The message is not sent to the group that its draft names, or a Report is not unicast. A "
    "Group Map may go to 224.0.0.22 while idmr-00 is possible (reading 2). A DWR Report may be "
    "unicast.",
    {"5.1 and 5.2", "9", "6", "2", "", "2", "9"},
    revisions::all};

/// The first reserved bits that are set in a message, or zero.
std::uint32_t reserved_bits(const Body& body) {
  const auto first_in = [](const auto& items, const auto& bits_of) {
    for (const auto& item : items) {
      if (const std::uint32_t bits = std::invoke(bits_of, item); bits != 0) return bits;
    }
    return 0U;
  };
  return std::visit(
      wire::Overloaded{[&](const RangeMap& map) { return first_in(map.ranges, &Range::reserved); },
                       [&](const Dwr& dwr) {
                         if (dwr.reserved != 0) return dwr.reserved;
                         if (dwr.query_reserved != 0) return dwr.query_reserved;
                         return first_in(dwr.items, [](const DwrItem& item) {
                           return item.flags & ~std::uint32_t{DwrItem::s_bit | DwrItem::i_bit};
                         });
                       },
                       [](const auto& message) -> std::uint32_t {
                         if constexpr (requires { message.reserved; }) return message.reserved;
                         return 0;
                       }},
      body);
}

bool is_unicast(const Address& address) {
  return !address.is_multicast() && !address.is_unspecified() && address != Address::v4(0xffffffff);
}

/// Whether the drafts allow a destination besides the usual one.
bool also_allowed(const Seen& seen) {
  const Address& to = seen.packet.destination;
  const Decoded& message = seen.message;
  if (const auto* dwr = message.as<Dwr>()) {
    const bool unknown =
        !message.has(Field::dwr_type) || dwr->type > DwrType::non_authoritative_leave;
    return unknown || (dwr->type == DwrType::report && is_unicast(to));
  }
  if (message.as<RangeMap>() != nullptr) {
    return to == groups::filter_routers(Family::ipv4) &&
           seen.link.revisions().overlaps(revisions::map_to_routers);
  }
  // Late versions of the discovery draft moved these to all systems.
  const auto* advertisement = message.as<Advertisement>();
  const auto* termination = message.as<Termination>();
  return to == groups::all_systems(Family::ipv4) &&
         ((advertisement != nullptr && advertisement->format == DiscoveryFormat::draft) ||
          (termination != nullptr && termination->format == DiscoveryFormat::draft));
}

class MessageRules final : public RuleFamily {
 public:
  explicit MessageRules(World& capture) : RuleFamily(capture) {
    world.events.content.connect<&MessageRules::on_message>(this);
    world.events.report_content.connect<&MessageRules::on_records>(this);
  }

 private:
  void on_message(const Seen& seen) {
    if (seen.protocol == Protocol::nd) return;
    judge_addresses(seen);
    if (seen.protocol != Protocol::dwr) judge_scope(seen);

    const Decoded& message = seen.message;
    if (message.checksum_status == ChecksumStatus::good) checksum_.pass();
    if (seen.packet.missing > 0) checksum_.undecided();
    if (message.checksum_status != ChecksumStatus::bad) return judge_body(seen);
    // Any other field may be what was damaged.
    checksum_.expect(false, seen, [&] {
      return Words{"a checksum that verifies", fmt::format("{:#06x}", message.checksum.value_or(0)),
                   about(seen, "has a wrong checksum, so it is dropped")};
    });
  }

  void judge_addresses(const Seen& seen) {
    const Packet& packet = seen.packet;
    const bool report = seen.message.as<Report>() != nullptr;
    const bool local =
        seen.link.family == Family::ipv6 && (report || seen.protocol == Protocol::mrd);
    const bool good_source =
        local ? packet.source.is_link_local() || (report && packet.source.is_unspecified())
              : !packet.source.is_multicast();
    source_.expect(good_source, seen, [&] {
      return Words{local ? "a link-local address" : "a unicast address", packet.source.to_string(),
                   about(seen, local ? "does not come from a link-local address"
                                     : "comes from a multicast address")};
    });

    const auto usual = [&] { return envelope(seen.message.body, packet.source).destination; };
    const bool good_destination = report ? is_unicast(packet.destination)
                                         : packet.destination == usual() || also_allowed(seen);
    destination_.expect(good_destination, seen, [&] {
      return Words{report ? "the host's unicast address" : usual().to_string(),
                   packet.destination.to_string(), about(seen, "goes to the wrong address")};
    });
  }

  void judge_scope(const Seen& seen) {
    hop_limit_.expect(seen.packet.hop_limit == 1, seen, [&] {
      const auto* const field = seen.link.family == Family::ipv4 ? "TTL" : "hop limit";
      return Words{fmt::format("{} 1", field), fmt::format("{} {}", field, seen.packet.hop_limit),
                   about(seen, "is not confined to its link")};
    });
    router_alert_.expect(seen.packet.router_alert, seen, [&] {
      return Words{"the Router Alert option", "none", about(seen, "has no Router Alert")};
    });
  }

  void judge_body(const Seen& seen) {
    const Decoded& message = seen.message;
    const auto& fault = message.fault;
    // A DWR item that does not fit is for dwr.item.
    const auto* dwr = message.as<Dwr>();
    const bool in_item = dwr != nullptr && fault && in_dwr_item(*fault);
    if (fault && fault->cause == Fault::Cause::cut) {
      length_.undecided();
    } else if (!in_item) {
      length_.expect(!fault || fault->cause != Fault::Cause::too_short, seen, [&] {
        return Words{"every field of its layout and count",
                     counted(seen.packet.payload.size(), "byte"),
                     about(seen, "is " + describe(*fault))};
      });
    }
    if (!fault && dwr == nullptr) {
      trailing_.expect(message.trailing.empty(), seen, [&] {
        const std::size_t size = seen.packet.payload.size();
        return Words{counted(size - message.trailing.size(), "byte"), counted(size, "byte"),
                     about(seen, "has bytes after its last field, which does no harm")};
      });
    }
    if (message.has(Field::reserved) || dwr != nullptr)
      judge_reserved(seen, reserved_bits(message.body));
  }

  void on_records(const ReportSeen& seen) {
    if (seen.message.checksum_status == ChecksumStatus::bad || seen.report.reserved != 0) return;
    const auto set = std::ranges::find_if(seen.records, &Record::reserved);
    if (set != seen.records.end()) judge_reserved(seen, set->reserved);
  }

  void judge_reserved(const Seen& seen, std::uint32_t bits) {
    reserved_.expect(bits == 0, seen, [&] {
      return Words{"0", fmt::format("{:#x}", bits), about(seen, "has reserved bits set")};
    });
  }

  static std::string about(const Seen& seen, std::string_view what) {
    return fmt::format("The {} {}.", name(seen.message.body), what);
  }

  Check checksum_{world, msg_checksum};
  Check length_{world, msg_length};
  Check trailing_{world, msg_trailing_bytes};
  Check reserved_{world, msg_reserved};
  Check hop_limit_{world, msg_hop_limit};
  Check router_alert_{world, msg_router_alert};
  Check source_{world, msg_source};
  Check destination_{world, msg_destination};
};

}  // namespace

FamilyPointer message_rules(World& world) { return std::make_unique<MessageRules>(world); }

}  // namespace msnip::conformance
