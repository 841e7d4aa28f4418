#pragma once

// A layout starts after the type byte, which tells the messages apart (see message_type.hpp).

#include "msnip/wire/msnip.hpp"
#include "src/wire/reader.hpp"

namespace msnip::wire {

void layout(auto& io, His& his) {
  io.number(Field::reserved, his.reserved);
  io.checksum();
  io.number(Field::holdtime, his.holdtime);
  io.optional(Field::genid, his.genid);
}

void layout(auto& io, Record& record) {
  io.number(Field::record_type, record.type);
  io.number(Field::reserved, record.reserved, 3);
  io.address(Field::group, record.group, io.context.family);
}

void layout(auto& io, Report& report) {
  io.derived(Field::count, report.count, report.records.size());
  io.checksum();
  if (report.holdtime) {
    io.number(Field::holdtime, *report.holdtime);
    io.number(Field::reserved, report.reserved);
  }
  io.list(Field::record, report.records, report.count.value_or(0));
}

void layout(auto& io, Range& range) {
  io.address(Field::prefix, range.prefix, Family::ipv4);
  io.number(Field::mask_length, range.mask_length);
  io.number(Field::reserved, range.reserved, 3);
}

void layout(auto& io, RangeMap& map) {
  io.derived(Field::count, map.count, map.ranges.size());
  io.checksum();
  io.number(Field::holdtime, map.holdtime);
  io.list(Field::range, map.ranges, map.count.value_or(0));
}

}  // namespace msnip::wire
