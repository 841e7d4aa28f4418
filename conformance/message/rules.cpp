#include "conformance/message/rules.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule msg_checksum{
    "msg.checksum",
    Severity::error,
    "Wrong checksum",
    "The checksum does not verify, so every receiver drops the message. A message that the "
    "capture cut short is not judged, nor is a UDP checksum that is zero or was left to the "
    "network card.",
    {.magma_06 = "8.1",
     .idmr_01 = "9.1",
     .idmr_00 = "6.1",
     .rfc4286 = "3.2",
     .mrdisc_06 = "3.3.3",
     .dwr_05 = "2",
     .rfc1112 = "appendix I",
     .rfc2236 = "2.3",
     .rfc3376 = "4.1.2 and 4.2.2",
     .rfc2710 = "3.3",
     .rfc3810 = "5.1.2 and 5.2.2"},
    revisions::all};

constexpr Rule msg_length{
    "msg.length",
    Severity::error,
    "Message too short",
    "The message ends before its layout and its count say that it should. Bytes that only the "
    "capture lacks do not count.",
    {.magma_06 = "8",
     .idmr_01 = "9",
     .idmr_00 = "6",
     .rfc4286 = "3.2",
     .mrdisc_06 = "3.3",
     .dwr_05 = "2",
     .rfc1112 = "appendix I",
     .rfc2236 = "2",
     .rfc3376 = "4.1 and 4.2",
     .rfc2710 = "3",
     .rfc3810 = "5.1 and 5.2"},
    revisions::all};

constexpr Rule msg_trailing_bytes{
    "msg.trailing-bytes",
    Severity::note,
    "Bytes after the last field",
    "More bytes follow the last field inside the IP payload. Senders pad short messages to 8 "
    "bytes to get them through snooping switches (reading 7), and that is no fault.",
    {.magma_06 = "8",
     .idmr_01 = "9",
     .idmr_00 = "6",
     .rfc4286 = "2",
     .mrdisc_06 = "3.3",
     .rfc1112 = "appendix I",
     .rfc2236 = "2.5",
     .rfc3376 = "4.1.10 and 4.2.11",
     .rfc2710 = "3.7",
     .rfc3810 = "5.1.12 and 5.2.11"}};

constexpr Rule msg_reserved{
    "msg.reserved",
    Severity::error,
    "Reserved field not zero",
    "A field that has to be sent as zero is not. Receivers ignore such fields.",
    {.magma_06 = "8",
     .idmr_01 = "9",
     .idmr_00 = "6",
     .rfc4286 = "4.1",
     .mrdisc_06 = "4.3.2",
     .dwr_05 = "2",
     .rfc1112 = "appendix I",
     .rfc2236 = "2.2",
     .rfc3376 = "4.1.4 and 4.2.1",
     .rfc2710 = "3.2 to 3.5",
     .rfc3810 = "5.1 and 5.2.1"},
    revisions::all};

constexpr Rule msg_hop_limit{
    "msg.hop-limit",
    Severity::error,
    "TTL or hop limit not 1",
    "The message could travel beyond its link. DWR is routed, and is exempt.",
    {.magma_06 = "8.3 and 8.4",
     .idmr_01 = "9",
     .idmr_00 = "6",
     .rfc4286 = "2",
     .mrdisc_06 = "2",
     .rfc1112 = "appendix I",
     .rfc2236 = "2",
     .rfc3376 = "4",
     .rfc2710 = "3",
     .rfc3810 = "5"}};

constexpr Rule msg_router_alert{
    "msg.router-alert",
    Severity::error,
    "Router Alert missing",
    "The message lacks the Router Alert option, which only DWR and IGMPv1 do without. From "
    "magma-04 on, the receiver of such an HIS or Report drops it (reading 6).",
    {.magma_06 = "8",
     .idmr_01 = "9",
     .idmr_00 = "6",
     .rfc4286 = "2",
     .mrdisc_06 = "2",
     .rfc2236 = "2",
     .rfc3376 = "4",
     .rfc2710 = "3",
     .rfc3810 = "5"}};

constexpr Rule msg_source{
    "msg.source",
    Severity::error,
    "Wrong source address",
    "The source is a multicast address, or an IPv6 Report, discovery or MLD message does not come "
    "from a link-local address. A Report or a Done may also come from the unspecified address. An "
    "MLD Query from there is a warning, since RFC 4541 suggests it to switches.",
    {.magma_06 = "8.4",
     .idmr_01 = "9",
     .idmr_00 = "6",
     .rfc4286 = "3.3.1",
     .mrdisc_06 = "3.2.1",
     .dwr_05 = "2",
     .rfc1112 = "6.2",
     .rfc2236 = "2",
     .rfc3376 = "4.2.13",
     .rfc2710 = "3",
     .rfc3810 = "5.1.14 and 5.2.13"},
    revisions::all};

constexpr Rule msg_destination{"msg.destination",
                               Severity::error,
                               "Wrong destination address",
                               "The message is not sent to the group that its text names, or an "
                               "MSNIP Report is not unicast. A "
                               "Group Map may go to 224.0.0.22 while idmr-00 is possible (reading "
                               "2). A DWR Report may be unicast. IGMP or MLD that is unicast, and "
                               "a Leave or Done that is sent to its group, is only a warning.",
                               {.magma_06 = "5.1 and 5.2",
                                .idmr_01 = "9",
                                .idmr_00 = "6",
                                .rfc4286 = "2",
                                .mrdisc_06 = "2",
                                .dwr_05 = "9",
                                .rfc1112 = "appendix I",
                                .rfc2236 = "9",
                                .rfc3376 = "4.1.12 and 4.2.14",
                                .rfc2710 = "8",
                                .rfc3810 = "5.1.15 and 5.2.14"},
                               revisions::all};

std::string said_of(const Seen& seen, std::string_view what) {
  return fmt::format("The {} {}.", name(seen.message.body), what);
}

}  // namespace

MessageRules::MessageRules(World& capture)
    : Part(capture),
      checksum_(world, msg_checksum),
      length_(world, msg_length),
      trailing_(world, msg_trailing_bytes),
      reserved_(world, msg_reserved),
      hop_limit_(world, msg_hop_limit),
      router_alert_(world, msg_router_alert),
      source_(world, msg_source),
      destination_(world, msg_destination) {}

bool MessageRules::checksum(const Seen& seen) {
  const Decoded& message = seen.message;
  if (seen.packet.missing > 0) {
    world.ledger.warn("A message was cut by the snap length, and is judged as far as it goes",
                      seen.packet.frame);
  } else if (message.checksum_status == ChecksumStatus::offloaded) {
    world.ledger.warn("A UDP checksum was left to the network card, and is not judged",
                      seen.packet.frame);
  }
  const bool bad = message.checksum_status == ChecksumStatus::bad;
  if (!bad && message.checksum_status != ChecksumStatus::good) {
    checksum_.out_of_sight(seen.sender);
    return true;
  }
  checksum_.expect(!bad, seen, [&] {
    return Words{"a checksum that verifies", fmt::format("{:#06x}", message.checksum.value_or(0)),
                 said_of(seen, "has a wrong checksum, so it is dropped")};
  });
  return !bad;
}

void MessageRules::length(const Seen& seen) {
  const auto& fault = seen.message.fault;
  if (fault && fault->cause == Fault::Cause::cut) return length_.out_of_sight(seen.sender);
  length_.expect(!fault || fault->cause != Fault::Cause::too_short, seen, [&] {
    return Words{"every field of its layout and count", counted(seen.packet.payload.size(), "byte"),
                 said_of(seen, "is " + describe(*fault))};
  });
}

void MessageRules::trailing_bytes(const Seen& seen) {
  if (seen.message.fault) return;
  trailing_.expect(seen.message.trailing.empty(), seen, [&] {
    const std::size_t size = seen.packet.payload.size();
    return Words{counted(size - seen.message.trailing.size(), "byte"), counted(size, "byte"),
                 said_of(seen, "has bytes after its last field, which does no harm")};
  });
}

void MessageRules::reserved(const Seen& seen, std::uint32_t bits) {
  reserved_.expect(bits == 0, seen, [&] {
    return Words{"0", fmt::format("{:#x}", bits), said_of(seen, "has reserved bits set")};
  });
}

void MessageRules::hop_limit(const Seen& seen) {
  hop_limit_.expect(seen.packet.hop_limit == 1, seen, [&] {
    const auto* const field = seen.link.family == Family::ipv4 ? "TTL" : "hop limit";
    return Words{fmt::format("{} 1", field), fmt::format("{} {}", field, seen.packet.hop_limit),
                 said_of(seen, "is not confined to its link")};
  });
}

void MessageRules::router_alert(const Seen& seen) {
  router_alert_.expect(seen.packet.router_alert, seen, [&] {
    return Words{"the Router Alert option", "none", said_of(seen, "has no Router Alert")};
  });
}

void MessageRules::source(const Seen& seen, bool link_local, Severity at_most) {
  const Address& source = seen.packet.source;
  if (link_local ? source.is_link_local() : !source.is_multicast()) return source_.met(seen.sender);
  const auto words = [&] {
    return Words{link_local ? "a link-local address" : "a unicast address", source.to_string(),
                 said_of(seen, link_local ? "does not come from a link-local address"
                                          : "comes from a multicast address")};
  };
  source_.broken(at(seen), words, at_most);
}

void MessageRules::destination(const Seen& seen, bool also_allowed, Severity at_most) {
  const Address& to = seen.packet.destination;
  const auto usual = [&] { return envelope(seen.message.body, seen.packet.source).destination; };
  const bool to_host = seen.message.as<Report>() != nullptr;
  if (also_allowed || (!to_host && to == usual())) return destination_.met(seen.sender);
  const auto words = [&] {
    return Words{to_host ? "the host's unicast address" : usual().to_string(), to.to_string(),
                 said_of(seen, "goes to the wrong address")};
  };
  destination_.broken(at(seen), words, at_most);
}

}  // namespace msnip::conformance
