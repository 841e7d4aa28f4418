#include "src/model/acceptance.hpp"

#include "src/wire/groups.hpp"
#include "src/wire/overloaded.hpp"

namespace msnip {
namespace {

bool from_the_link(const Envelope& envelope) {
  return envelope.source.family() == Family::ipv4 ? !envelope.source.is_multicast()
                                                  : envelope.source.is_link_local();
}

/// RFC 4286, 3.5, 4.4 and 5.4. They do not ask for Router Alert or a hop limit.
bool valid_discovery(const Envelope& envelope, const Address& destination) {
  return envelope.destination == destination && from_the_link(envelope);
}

/// The drafts differ on the group, and the decoder takes only those that one of them names.
bool valid_announcement(const Envelope& envelope, DiscoveryFormat format) {
  return format == DiscoveryFormat::draft ||
         valid_discovery(envelope, groups::all_snoopers(envelope.source.family()));
}

/// RFC 4861, 6.1.2.
bool valid_nd(const Envelope& envelope, const NdAdvertisement& advertisement, Bytes unread,
              Revisions speaks) {
  if (!from_the_link(envelope) || envelope.hop_limit != 255 || advertisement.code != 0) {
    return false;
  }
  // The decoder stops at an option of length 0, unless it is MSNIP's, which two revisions gave it.
  for (const NdOption& option : advertisement.options) {
    if (option.length == 0 && !speaks.overlaps(revisions::empty_nd_option)) return false;
  }
  return unread.size() < 2 || unread[1] != 0;
}

/// RFC 3590, 4 and RFC 3810, 6.2 and 7.4. IGMP and MLDv1 ask for no more than the source.
bool valid_membership(const Envelope& envelope, bool filters) {
  if (!from_the_link(envelope)) return false;
  return envelope.source.family() == Family::ipv4 || !filters ||
         (envelope.hop_limit == 1 && envelope.router_alert);
}

/// RFC 3376, 7.1 and RFC 3810, 8.1 for the length; RFC 2236, 6 and RFC 2710, 5 for the group.
bool valid_query(const Envelope& envelope, const Decoded& message, const MembershipQuery& query) {
  const auto version = membership_version(message, envelope.source.family());
  if (!version && !message.fault) return false;
  return valid_membership(envelope, query.filters) &&
         (query.group.is_unspecified() || query.group.is_multicast() ||
          version == MembershipVersion::igmpv1);
}

}  // namespace

bool must_drop(const Envelope& envelope, const Decoded& message, Revisions speaks) {
  if (message.checksum_status == ChecksumStatus::bad) return true;
  if (message.fault && message.fault->cause != Fault::Cause::cut) return true;
  const Family family = envelope.source.family();
  const auto valid_msnip = [&] {
    return envelope.router_alert ||
           !(speaks & revisions::msnip).within(revisions::requires_router_alert);
  };
  // RFC 7761, 4.9.
  const auto valid_pim = [&] { return envelope.destination == groups::pim_routers(family); };
  return !std::visit(
      wire::Overloaded{
          [&](const His&) { return valid_msnip(); },
          [&](const Report&) { return valid_msnip(); },
          [&](const Advertisement& body) { return valid_announcement(envelope, body.format); },
          [&](const Termination& body) { return valid_announcement(envelope, body.format); },
          [&](const Solicitation&) {
            return valid_discovery(envelope, groups::all_routers(family));
          },
          [&](const NdAdvertisement& body) {
            return valid_nd(envelope, body, message.trailing, speaks);
          },
          [&](const MembershipQuery& body) { return valid_query(envelope, message, body); },
          [&](const GroupMessage&) { return valid_membership(envelope, false); },
          [&](const FilterReport&) { return valid_membership(envelope, true); },
          [&](const PimHello&) { return valid_pim(); },
          [&](const PimJoinPrune&) { return valid_pim(); },
          [](const auto& /*other*/) { return true; },
      },
      message.body);
}

bool may_drop(const Envelope& envelope, const Decoded& message) {
  const auto version = membership_version(message, envelope.source.family());
  if (!version) return false;
  // RFC 3376, 9.1 to 9.3. A receiver has to take what is sent to its own address (4.1.12, 4.2.14).
  const bool astray =
      envelope.destination.is_multicast() &&
      envelope.destination != msnip::envelope(message.body, envelope.source).destination;
  return astray || envelope.hop_limit != 1 ||
         (!envelope.router_alert && version != MembershipVersion::igmpv1);
}

}  // namespace msnip
