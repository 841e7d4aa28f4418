#pragma once

#include "msnip/wire/evidence.hpp"
#include "src/wire/reader.hpp"

namespace msnip::wire {

void layout(auto& io, Address& source) { io.address(Field::source, source, io.context.family); }

/// What IGMPv2 and MLDv1 messages have, and later Queries start with.
void group_header(auto& io, std::uint16_t& max_response_code, Address& group) {
  if (io.context.family == Family::ipv4) {
    io.number(Field::response_time, max_response_code, 1);
    io.checksum();
  } else {
    io.fixed(Field::code, 0, 1);
    io.checksum();
    io.number(Field::response_time, max_response_code);
    io.fixed(Field::reserved, 0, 2);
  }
  io.address(Field::group, group, io.context.family);
}

template <class Io>
void layout(Io& io, MembershipQuery& query) {
  group_header(io, query.max_response_code, query.group);
  if constexpr (Io::reading) query.filters = io.unread().size() >= 4;
  if (!query.filters) return;
  io.number(Field::flags, query.flags);
  io.number(Field::query_interval, query.interval_code);
  io.derived(Field::count, query.count, query.sources.size());
  io.list(Field::source_entry, query.sources, query.count.value_or(0));
}

void layout(auto& io, GroupMessage& message) {
  std::uint16_t unused = 0;
  group_header(io, unused, message.group);
}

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
  io.fixed(Field::reserved, 0, 1);
  io.checksum();
  io.fixed(Field::reserved, 0, 2);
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

/// The two bytes before each of PIM's encoded addresses (RFC 7761, 4.9.1).
template <class Io>
Family pim_family(Io& io, const Address& address) {
  std::uint8_t family = address.family() == Family::ipv4 ? 1 : 2;
  if constexpr (Io::reading) {
    const Bytes next = io.unread();
    if (!next.empty() && next[0] != 1 && next[0] != 2) io.reject(Field::address_family);
    if (next.size() >= 2 && next[1] != 0) io.reject(Field::encoding);
  }
  io.number(Field::address_family, family);
  io.fixed(Field::encoding, 0, 1);
  return family == 1 ? Family::ipv4 : Family::ipv6;
}

void pim_prefix(auto& io, Field field, Address& address, std::uint8_t& flags,
                std::optional<std::uint8_t>& mask_length) {
  const Family family = pim_family(io, address);
  io.number(Field::flags, flags);
  io.derived(Field::mask_length, mask_length, 8 * address_size(family));
  io.address(field, address, family);
}

void layout(auto& io, PimSource& source) {
  pim_prefix(io, Field::source, source.address, source.flags, source.mask_length);
}

void layout(auto& io, PimGroup& group) {
  pim_prefix(io, Field::group, group.group, group.flags, group.mask_length);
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
