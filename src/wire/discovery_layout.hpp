#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "msnip/wire/discovery.hpp"
#include "src/wire/reader.hpp"

namespace msnip::wire {

void layout(auto& io, CompactRange& range) {
  io.number(Field::mask_length, range.mask_length);
  io.partial_address(Field::prefix, range.prefix, (range.mask_length + 7U) / 8);
}

void layout(auto& io, FixedRange& range) {
  io.number(Field::mask_length, range.mask_length);
  io.address(Field::prefix, range.prefix, Family::ipv4);
}

/// Whether the value of an SSM Range option is in idmr-01's encoding.
bool has_fixed_ranges(Bytes value, const detail::ItemContext& context);

inline auto option_types(const detail::ItemContext& context) {
  using enum DiscoveryOption::Kind;
  return std::to_array<std::pair<DiscoveryOption::Kind, std::uint8_t>>(
      {{operation, context.operation_option},
       {ssm_range, context.range_option},
       {query_interval, 1},
       {robustness, 2}});
}

inline void option_type(Reader& io, DiscoveryOption& option) {
  // Zero bytes among the options are padding (reading 4).
  const Bytes next = io.unread();
  const auto type_byte = std::ranges::find_if(next, [](std::uint8_t byte) { return byte != 0; });
  io.bytes(Field::unused, option.padding, static_cast<std::size_t>(type_byte - next.begin()));
  io.number(Field::option_type, option.type);
  for (const auto& [kind, type] : option_types(io.context)) {
    if (type == option.type && option.kind == DiscoveryOption::Kind::other) option.kind = kind;
  }
}

void option_type(auto& io, DiscoveryOption& option) {
  for (const auto& [kind, type] : option_types(io.context)) {
    if (kind == option.kind) option.type = type;
  }
  io.rest(Field::unused, option.padding);
  io.number(Field::option_type, option.type);
}

template <class Io>
void layout(Io& io, DiscoveryOption& option) {
  using enum DiscoveryOption::Kind;
  option_type(io, option);
  io.block(option.length, {}, [&] {
    bool fixed = !option.fixed_ranges.empty();
    if constexpr (Io::reading) {
      fixed = option.kind == ssm_range && has_fixed_ranges(io.unread(), io.context);
      const bool numeric = option.kind == query_interval || option.kind == robustness;
      if (numeric && io.unread().size() == 2) option.number = 0;
    }
    io.optional(option.kind == robustness ? Field::robustness : Field::query_interval,
                option.number);
    if (fixed) {
      io.list_while_whole(Field::range, option.fixed_ranges);
    } else if (option.kind == ssm_range) {
      io.list_while_whole(Field::range, option.compact_ranges);
    }
    io.rest(Field::option_data, option.data);
  });
}

void layout(auto& io, Advertisement& advertisement) {
  io.number(Field::interval, advertisement.interval);
  io.checksum();
  if (advertisement.format == DiscoveryFormat::draft) {
    io.number(Field::unused, advertisement.unused);
    io.derived(Field::count, advertisement.count, advertisement.options.size());
    io.list(Field::option, advertisement.options, advertisement.count.value_or(0));
  } else {
    io.number(Field::query_interval, advertisement.query_interval);
    io.number(Field::robustness, advertisement.robustness);
    if (io.context.family == Family::ipv4) {
      io.list_while_whole(Field::option, advertisement.options);
    }
  }
}

void layout(auto& io, Solicitation& solicitation) {
  io.number(Field::reserved, solicitation.reserved);
  io.checksum();
}

void layout(auto& io, Termination& termination) {
  io.number(Field::reserved, termination.reserved);
  io.checksum();
}

template <class Io>
void layout(Io& io, NdOption& option) {
  if (option.operation) option.type = io.context.operation_option;
  if constexpr (Io::reading) {
    // Only MSNIP's option ever had length 0; in any other it leaves the rest unreadable.
    const Bytes next = io.unread();
    option.operation = !next.empty() && next[0] == io.context.operation_option;
    if (next.size() >= 2 && next[1] == 0 && !option.operation) io.reject(Field::option_length);
  }
  io.number(Field::option_type, option.type);
  io.block(option.length, {.scale = 8, .bias = 2},
           [&] { io.rest(Field::option_data, option.data); });
}

void layout(auto& io, NdAdvertisement& advertisement) {
  io.number(Field::code, advertisement.code);
  io.checksum();
  io.number(Field::hop_limit, advertisement.hop_limit);
  io.number(Field::flags, advertisement.flags);
  io.number(Field::lifetime, advertisement.lifetime);
  io.number(Field::reachable_time, advertisement.reachable_time);
  io.number(Field::retransmit_time, advertisement.retransmit_time);
  io.list_while_whole(Field::option, advertisement.options);
}

}  // namespace msnip::wire
