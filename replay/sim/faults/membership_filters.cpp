#include "replay/sim/faults/membership_filters.hpp"

#include <algorithm>

#include "src/wire/groups.hpp"
#include "src/wire/overloaded.hpp"
#include "src/wire/time_codes.hpp"

namespace msnip::sim::filters {
namespace {

/// Lets `edit` change each whole T, and encodes it again only if it did.
template <class T>
Filter on_whole(Direction direction, std::function<void(T&, Passage&)> edit) {
  return on_membership(direction, [edit = std::move(edit)](Passage& passage) {
    const T* before = passage.message->as<T>();
    if (before == nullptr || !passage.message->intact()) return;
    T after = *before;
    edit(after, passage);
    if (after != *before) passage.rewrite(after);
  });
}

void set_reserved_field(Passage& passage) {
  Body body = passage.message->body;
  std::visit(wire::Overloaded{[](MembershipQuery& query) {
                                query.flags |= 0x80U;
                                query.reserved = 1;
                              },
                              [](FilterReport& report) { report.reserved = 1; },
                              [](GroupMessage& older) { older.max_response_code = 1; },
                              [](auto& /*other*/) {}},
             body);
  passage.rewrite(body);
}

void reject_reserved_fields(Passage& passage) {
  passage.dropped = std::visit(
      wire::Overloaded{
          [](const MembershipQuery& query) { return query.reserved_flags() + query.reserved != 0; },
          [](const FilterReport& report) { return report.reserved != 0; },
          [](const GroupMessage& older) { return older.max_response_code != 0; },
          [](const auto& /*other*/) { return false; }},
      passage.message->body);
}

void send_from_elsewhere(Passage& passage) {
  Address& source = passage.parcel.datagram.source;
  source =
      source.family() == Family::ipv4 ? groups::all_systems(Family::ipv4) : stranger(Family::ipv6);
  mend_checksum(passage);
}

void accept_any_source(Passage& passage) {
  Address& source = passage.parcel.datagram.source;
  if (source.family() == Family::ipv4 || source.is_link_local()) return;
  source = Address::v6(0xfe80ULL << 48U, 1);
  mend_checksum(passage);
}

}  // namespace

Filter on_membership(Direction direction, Filter filter) {
  return [direction, filter = std::move(filter)](Passage& passage) {
    if (passage.parcel.direction != direction || !passage.message) return;
    const Protocol protocol = classify(passage.parcel.datagram.view());
    if (protocol == Protocol::igmp || protocol == Protocol::mld) filter(passage);
  };
}

Filter on_queries(Direction direction, QueryEdit edit) {
  return on_whole<MembershipQuery>(direction, std::move(edit));
}

Filter on_older(Direction direction, std::function<void(GroupMessage&, Passage&)> edit) {
  return on_whole<GroupMessage>(direction, std::move(edit));
}

Filter on_records(Direction direction, std::function<void(GroupRecords&, Passage&)> edit) {
  return on_whole<FilterReport>(
      direction, [edit = std::move(edit)](const FilterReport& report, Passage& passage) {
        GroupRecords records;
        for (const FilterRecord& record : report.records) {
          records.push_back({record.type, record.group, items_of(record.sources)});
        }
        edit(records, passage);
        std::vector<FilterRecord> views;
        for (const auto& [type, group, sources] : records) views.push_back({type, group, sources});
        passage.dropped = passage.dropped || views.empty();
        passage.rewrite(FilterReport{.records = views});
      });
}

Filter without_records(Direction direction, std::vector<FilterType> types) {
  return on_records(direction, [types = std::move(types)](GroupRecords& records, Passage&) {
    std::erase_if(records, [&](const GroupRecord& record) {
      return std::ranges::count(types, record.type) > 0;
    });
  });
}

void set_response(MembershipQuery& query, Family family, Duration time) {
  query.max_response_code = response_time_code(family, query.filters).code(time);
}

Address stranger(Family family) {
  return family == Family::ipv4 ? Address::v4(0xcb0071fe)
                                : Address::v6(0x2001'0db8'ffff'0000, 0xfe);
}

std::vector<NamedFault> framing_faults(Device device) {
  using enum Direction;
  return {
      {device, "bad-checksum", "msg.checksum", "Messages have a wrong checksum",
       on_membership(out, spoil_checksum)},
      {device, "reserved-bits", "msg.reserved", "Messages have a reserved bit set",
       on_membership(out, set_reserved_field)},
      {device, "hop-limit", "msg.hop-limit", "Messages have a hop limit of 64",
       on_membership(out, raise_hop_limit)},
      {device, "no-router-alert", "msg.router-alert", "Messages lack Router Alert",
       on_membership(out, remove_router_alert)},
      {device, "wrong-source", "msg.source",
       "Messages come from a group in IGMP, and a global address in MLD",
       on_membership(out, send_from_elsewhere)},
      {device, "no-precedence", "msg.precedence", "IGMPv3 messages lack their precedence",
       on_membership(out, [](Passage& passage) { passage.parcel.datagram.traffic_class = 0; })},

      {device, "accepts-bad-checksum", "", "It acts on messages with a wrong checksum",
       on_membership(in, mend_checksum)},
      {device, "accepts-truncated", "", "It acts on messages that lack their last bytes",
       on_membership(in,
                     [](Passage& passage) {
                       if (!passage.message->fault) return;
                       auto& bytes = passage.parcel.datagram.payload;
                       bytes.resize(bytes.size() + 16);
                       mend_checksum(passage);
                     })},
      {device, "accepts-hop-limit", "", "It acts on messages that may have been routed",
       on_membership(in, [](Passage& passage) { passage.parcel.datagram.hop_limit = 1; })},
      {device, "accepts-no-router-alert", "", "It acts on messages without Router Alert",
       on_membership(in, add_router_alert)},
      {device, "accepts-wrong-source", "", "It acts on MLD from an address that is not link-local",
       on_membership(in, accept_any_source)},
      {device, "rejects-reserved-bits", "", "It drops messages with a reserved bit set",
       on_membership(in, reject_reserved_fields)},
      {device, "rejects-trailing-bytes", "", "It drops messages that are longer than usual",
       on_membership(
           in, [](Passage& passage) { passage.dropped = !passage.message->trailing.empty(); })},
      {device, "rejects-unspecified", "", "It drops messages from 0.0.0.0",
       on_membership(in,
                     [](Passage& passage) {
                       passage.dropped = passage.parcel.datagram.source.is_unspecified();
                     })},
      {device, "rejects-unicast", "", "It drops messages that are sent to its own address",
       on_membership(in,
                     [](Passage& passage) {
                       passage.dropped = !passage.parcel.datagram.destination.is_multicast();
                     })},
  };
}

}  // namespace msnip::sim::filters
