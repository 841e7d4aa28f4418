#pragma once

#include "msnip/wire/evidence.hpp"
#include "src/wire/reader.hpp"

namespace msnip::wire {

void layout(auto& io, Address& source) { io.address(Field::source, source, io.context.family); }

/// What IGMPv2 and MLDv1 messages have, and later Queries start with.
void group_header(auto& io, auto& message) {
  if (io.context.family == Family::ipv4) {
    io.number(Field::response_time, message.max_response_code, 1);
    io.checksum();
  } else {
    io.number(Field::code, message.code);
    io.checksum();
    io.number(Field::response_time, message.max_response_code);
    io.number(Field::reserved, message.reserved);
  }
  io.address(Field::group, message.group, io.context.family);
}

template <class Io>
void layout(Io& io, MembershipQuery& query) {
  group_header(io, query);
  if constexpr (Io::reading) query.filters = !io.fault() && io.unread().size() >= 4;
  if (!query.filters) return;
  io.number(Field::flags, query.flags);
  io.number(Field::query_interval, query.interval_code);
  io.derived(Field::count, query.count, query.sources.size());
  io.list(Field::source_entry, query.sources, query.count.value_or(0));
}

void layout(auto& io, GroupMessage& message) { group_header(io, message); }

void layout(auto& io, FilterRecord& record) {
  std::optional<std::uint8_t> auxiliary_words;
  io.number(Field::record_type, record.type);
  io.derived(Field::length, auxiliary_words, record.auxiliary.size() / 4);
  io.derived(Field::count, record.count, record.sources.size());
  io.address(Field::group, record.group, io.context.family);
  io.list(Field::source_entry, record.sources, record.count.value_or(0));
  io.bytes(Field::option_data, record.auxiliary, std::size_t{4} * auxiliary_words.value_or(0));
}

void layout(auto& io, FilterReport& report) {
  io.number(Field::reserved, report.code);
  io.checksum();
  io.number(Field::reserved, report.reserved);
  io.derived(Field::count, report.count, report.records.size());
  io.list(Field::record, report.records, report.count.value_or(0));
}

void pim_header(auto& io) {
  io.fixed(Field::reserved, 0, 1);
  io.checksum();
}

void layout(auto& io, PimOption& option) {
  io.number(Field::option_type, option.type);
  io.block(option.length, {}, [&] { io.rest(Field::option_data, option.data); });
}

void layout(auto& io, PimHello& hello) {
  pim_header(io);
  io.list_to_end(Field::option, hello.options);
}

/// The two bytes before each of PIM's encoded addresses (RFC 7761, 4.9.1). Encoding 1 says that
/// attributes follow the address, and is allowed only if `encoding` is 1 to begin with.
template <class Io>
Family pim_family(Io& io, const Address& address, std::uint8_t& encoding) {
  std::uint8_t family = address.family() == Family::ipv4 ? 1 : 2;
  if constexpr (Io::reading) {
    const Bytes next = io.unread();
    if (!next.empty() && next[0] != 1 && next[0] != 2) io.reject(Field::address_family);
    if (next.size() >= 2 && next[1] > encoding) io.reject(Field::encoding);
  }
  io.number(Field::address_family, family);
  io.number(Field::encoding, encoding);
  return family == 1 ? Family::ipv4 : Family::ipv6;
}

Family pim_family(auto& io, const Address& address) {
  std::uint8_t native = 0;
  return pim_family(io, address, native);
}

void pim_prefix(auto& io, Field field, Family family, Address& address, auto& entry) {
  io.number(Field::flags, entry.flags);
  io.derived(Field::mask_length, entry.mask_length, 8 * address_size(family));
  io.address(field, address, family);
}

void layout(auto& io, PimAttribute& attribute) {
  io.number(Field::option_type, attribute.type);
  io.block(attribute.length, {}, [&] { io.rest(Field::option_data, attribute.data); });
}

template <class Io>
void layout(Io& io, PimSource& source) {
  std::uint8_t encoding = Io::reading || !source.attributes.empty() ? 1 : 0;
  pim_prefix(io, Field::source, pim_family(io, source.address, encoding), source.address, source);
  if (encoding == 1) io.list_to_mark(Field::option, source.attributes, PimAttribute::last);
}

void layout(auto& io, PimGroup& group) {
  pim_prefix(io, Field::group, pim_family(io, group.group), group.group, group);
  io.derived(Field::join_count, group.join_count, group.joins.size());
  io.derived(Field::prune_count, group.prune_count, group.prunes.size());
  io.list(Field::source_entry, group.joins, group.join_count.value_or(0));
  io.list(Field::source_entry, group.prunes, group.prune_count.value_or(0));
}

void layout(auto& io, PimJoinPrune& message) {
  pim_header(io);
  io.address(Field::upstream, message.upstream, pim_family(io, message.upstream));
  io.fixed(Field::reserved, 0, 1);
  io.derived(Field::count, message.count, message.groups.size());
  io.number(Field::holdtime, message.holdtime);
  io.list(Field::record, message.groups, message.count.value_or(0));
}

void layout(auto& io, PimOther& /*message*/) { pim_header(io); }

}  // namespace msnip::wire
