#pragma once

// The JSON of each message. Given a KeyWriter a keys() function writes it, and given a KeyReader it
// reads it, so no key is named twice. Both have these members:
//
//   field     always written; when it is not given, the member keeps its default
//   required  always written, and must be given
//   unusual   written unless it is zero, false or empty
//   nullable  a member that only some layouts have; null if this one does not
//   derived   a count or length, written only if it differs from what encoding would work out
//   named     a number that is written as its name, if it has one
//   one_of    the same, where no other number is possible
//   list      an array

#include <algorithm>
#include <array>
#include <concepts>
#include <initializer_list>
#include <string_view>

#include "msnip/wire/codec.hpp"

namespace msnip::cli {

/// The name of each value from zero up. An empty one names nothing.
using Names = std::initializer_list<std::string_view>;

void keys(auto& io, His& his) {
  io.field("holdtime", his.holdtime);
  io.nullable("genid", his.genid);
  io.unusual("reserved", his.reserved);
}

void keys(auto& io, Record& record) {
  io.named("type", record.type, {"", "transmit", "hold"});
  io.required("group", record.group);
  io.unusual("reserved", record.reserved);
}

void keys(auto& io, Report& report) {
  io.nullable("holdtime", report.holdtime);
  if (report.holdtime) io.unusual("reserved", report.reserved);
  io.derived("count", report.count, report.records.size());
  io.list("records", report.records);
}

template <std::derived_from<Range> R>
void keys(auto& io, R& range) {
  io.required("prefix", range.prefix);
  io.required("mask_length", range.mask_length);
  if constexpr (std::same_as<R, Range>) io.unusual("reserved", range.reserved);
}

void keys(auto& io, RangeMap& map) {
  io.field("holdtime", map.holdtime);
  io.derived("count", map.count, map.ranges.size());
  io.list("ranges", map.ranges);
}

void keys(auto& io, DiscoveryOption& option) {
  using enum DiscoveryOption::Kind;
  io.unusual("padding", option.padding);
  io.one_of("kind", option.kind,
            {"other", "query-interval", "robustness", "operation", "ssm-range"});
  if (option.kind == other) io.required("type", option.type);
  if (option.kind == query_interval || option.kind == robustness) {
    io.nullable("value", option.number);
  }
  if (option.kind == ssm_range) {
    if (!option.fixed_ranges.empty() || io.reading) io.list("fixed_ranges", option.fixed_ranges);
    if (option.fixed_ranges.empty()) io.list("ranges", option.compact_ranges);
  }
  io.derived("length", option.length);
  io.unusual("data", option.data);
}

void format_key(auto& io, DiscoveryFormat& format) {
  io.one_of("format", format, {"draft", "rfc4286"});
}

void keys(auto& io, Advertisement& advertisement) {
  format_key(io, advertisement.format);
  io.field("interval", advertisement.interval);
  if (advertisement.format == DiscoveryFormat::draft) {
    io.unusual("unused", advertisement.unused);
    io.derived("count", advertisement.count, advertisement.options.size());
  } else {
    io.field("query_interval", advertisement.query_interval);
    io.field("robustness", advertisement.robustness);
  }
  io.list("options", advertisement.options);
}

template <class T>
  requires std::same_as<T, Solicitation> || std::same_as<T, Termination>
void keys(auto& io, T& message) {
  format_key(io, message.format);
  io.unusual("reserved", message.reserved);
}

void keys(auto& io, NdOption& option) {
  io.one_of("kind", option.operation, {"other", "operation"});
  if (!option.operation) io.required("type", option.type);
  io.derived("length", option.length, std::max<std::size_t>(option.length.value_or(1), 1));
  io.unusual("data", option.data);
}

void keys(auto& io, NdAdvertisement& advertisement) {
  io.unusual("code", advertisement.code);
  io.field("current_hop_limit", advertisement.hop_limit);
  io.field("flags", advertisement.flags);
  io.field("lifetime", advertisement.lifetime);
  io.field("reachable_time", advertisement.reachable_time);
  io.field("retransmit_time", advertisement.retransmit_time);
  io.list("options", advertisement.options);
}

void keys(auto& io, DwrItem& item) {
  if (item.group || io.reading) io.nullable("group", item.group);
  if (item.group) return;
  io.named("option", item.option, {"padding", "group-mask", "unicast-reply"});
  io.field("flags", item.flags);
  io.derived("length", item.length);
  io.unusual("data", item.data);
}

void keys(auto& io, Dwr& dwr) {
  io.one_of("format", dwr.format, {"dwr-00", "dwr-01", "udp"});
  io.named("dwr_type", dwr.type, {"query", "report", "leave", "non-authoritative-leave"});
  const bool udp = dwr.format == DwrFormat::udp;
  const bool query = dwr.type == DwrType::query;
  if (udp) {
    io.nullable("source_port", dwr.source_port);
    io.derived("udp_length", dwr.udp_length);
  }
  if (dwr.format != DwrFormat::dwr_01) io.unusual("reserved", dwr.reserved);
  if (query || dwr.format == DwrFormat::dwr_00) io.field("response_time", dwr.response_time);
  if (query && dwr.format != DwrFormat::dwr_00) {
    io.field("query_interval", dwr.query_interval);
    io.field("robustness", dwr.robustness);
  }
  if (query && udp) {
    io.unusual("query_reserved", dwr.query_reserved);
    io.field("priority", dwr.priority);
  }
  io.list("items", dwr.items);
}

void reserved_keys(auto& io, auto& message) {
  io.unusual("code", message.code);
  io.unusual("reserved", message.reserved);
}

void keys(auto& io, MembershipQuery& query) {
  reserved_keys(io, query);
  io.field("group", query.group);
  io.field("max_response_code", query.max_response_code);
  io.field("filters", query.filters);
  if (!query.filters) return;
  io.field("flags", query.flags);
  io.field("interval_code", query.interval_code);
  io.derived("count", query.count, query.sources.size());
  io.list("sources", query.sources);
}

void keys(auto& io, GroupMessage& message) {
  io.one_of("kind", message.kind, {"igmpv1-report", "report", "leave"});
  io.required("group", message.group);
  io.unusual("max_response_code", message.max_response_code);
  reserved_keys(io, message);
}

void keys(auto& io, FilterRecord& record) {
  io.named("type", record.type,
           {"", "is-include", "is-exclude", "to-include", "to-exclude", "allow", "block"});
  io.required("group", record.group);
  io.derived("count", record.count, record.sources.size());
  io.list("sources", record.sources);
  io.unusual("auxiliary", record.auxiliary);
}

void keys(auto& io, FilterReport& report) {
  reserved_keys(io, report);
  io.derived("count", report.count, report.records.size());
  io.list("records", report.records);
}

template <class T>
  requires std::same_as<T, PimOption> || std::same_as<T, PimAttribute>
void keys(auto& io, T& option) {
  io.required("type", option.type);
  io.derived("length", option.length);
  io.unusual("data", option.data);
}

void keys(auto& io, PimHello& hello) { io.list("options", hello.options); }

void keys(auto& io, PimSource& source) {
  io.required("address", source.address);
  io.field("flags", source.flags);
  io.derived("mask_length", source.mask_length, 8 * address_size(source.address.family()));
  if (!source.attributes.empty() || io.reading) io.list("attributes", source.attributes);
}

void keys(auto& io, PimGroup& group) {
  io.required("group", group.group);
  io.unusual("flags", group.flags);
  io.derived("mask_length", group.mask_length, 8 * address_size(group.group.family()));
  io.derived("join_count", group.join_count, group.joins.size());
  io.derived("prune_count", group.prune_count, group.prunes.size());
  io.list("joins", group.joins);
  io.list("prunes", group.prunes);
}

void keys(auto& io, PimJoinPrune& message) {
  io.required("upstream", message.upstream);
  io.field("holdtime", message.holdtime);
  io.derived("count", message.count, message.groups.size());
  io.list("groups", message.groups);
}

void keys(auto& io, PimOther& message) { io.required("pim_type", message.type); }

/// The "type" of a line, for each alternative of Body.
inline constexpr auto body_types = std::to_array<std::string_view>(
    {"his", "report", "range-map", "advertisement", "solicitation", "termination",
     "nd-advertisement", "dwr", "query", "membership", "filter-report", "pim-hello",
     "pim-join-prune", "pim"});
static_assert(body_types.size() == std::variant_size_v<Body>);

/// What a line says of the IP headers, besides the source.
void envelope_keys(auto& io, Envelope& headers, const Body& body) {
  io.field("destination", headers.destination);
  io.field("hop_limit", headers.hop_limit);
  io.field("router_alert", headers.router_alert);
  io.unusual("authenticated", headers.authenticated);
  if (io.reading || headers.traffic_class != envelope(body, headers.source).traffic_class) {
    io.field("traffic_class", headers.traffic_class);
  }
}

}  // namespace msnip::cli
