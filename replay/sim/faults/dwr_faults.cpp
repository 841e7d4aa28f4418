#include <algorithm>

#include "replay/sim/faults/filters.hpp"
#include "src/model/dwr/content.hpp"

namespace msnip::sim::filters {
namespace {

using DwrItems = std::vector<DwrItem>;

/// Applies `filter` to the DWR messages of one type that go one way.
Filter on_dwr(Direction direction, DwrType type, Filter filter) {
  return [direction, type, filter = std::move(filter)](Passage& passage) {
    const Dwr* message = direction == Direction::out ? passage.sent<Dwr>() : passage.heard<Dwr>();
    if (message != nullptr && message->type == type && passage.message->intact()) filter(passage);
  };
}

const Dwr& dwr_in(const Passage& passage) { return *passage.message->as<Dwr>(); }

Filter edit_dwr(void (*edit)(Dwr&, DwrItems&)) {
  return [edit](Passage& passage) {
    Dwr message = dwr_in(passage);
    DwrItems items = items_of(message.items);
    edit(message, items);
    message.items = items;
    message.udp_length.reset();
    passage.rewrite(message);
  };
}

void add_empty_option(Dwr& /*report*/, DwrItems& items) { items.push_back({.length = 1}); }

void add_mask(Dwr& /*report*/, DwrItems& items) {
  static const auto ones = Address::v6(~0ULL, ~0ULL).bytes();
  if (items.empty() || !items.back().group) return;
  const std::size_t size = address_size(items.back().group->family());
  items.push_back({.option = DwrOptionNumber::group_mask, .data = Bytes(ones).first(size)});
}

template <DwrOptionNumber Number>
void remove_dwr_option(Dwr& /*message*/, DwrItems& items) {
  std::erase_if(items, [](const DwrItem& item) { return !item.group && item.option == Number; });
}

void widen_query(Dwr& /*query*/, DwrItems& items) {
  const auto first = std::ranges::find_if(items, [](const DwrItem& item) { return !!item.group; });
  items.erase(first, items.end());
}

void hear_late(Passage& passage) {
  const Dwr& query = dwr_in(passage);
  passage.parcel.delay += query.response_time * response_unit(query.format) * 3 / 2;
}

/// Drops every other general Query, or every other restricted one.
Filter drop_alternate_queries(bool general) {
  return [general, drops = true](Passage& passage) mutable {
    if (dwr::content_of(dwr_in(passage)).general() != general) return;
    drops = !drops;
    passage.dropped = drops;
  };
}

}  // namespace

std::vector<NamedFault> dwr_faults() {
  using enum Direction;
  using enum DwrType;
  constexpr Device interior = Device::dwr_interior;
  constexpr Device border = Device::dwr_border;
  return {
      {interior, "broken-option", "dwr.item", "Reports end in an option whose data is missing",
       on_dwr(out, report, edit_dwr(add_empty_option))},
      {interior, "late-reports", "dwr.response-time", "Replies come after the response time",
       on_dwr(in, query, hear_late)},
      {interior, "ignores-scope", "dwr.report-scope", "Every Query is taken for a general one",
       on_dwr(in, query, edit_dwr(widen_query))},
      {interior, "no-suppression", "dwr.suppression", "The Reports of others are not heard",
       on_dwr(in, report, drop)},
      {interior, "ignores-unicast", "dwr.unicast-reply", "Replies are always multicast",
       on_dwr(in, query, edit_dwr(remove_dwr_option<DwrOptionNumber::unicast_reply>))},
      {interior, "always-masks", "dwr.mask", "Reports have a mask, offered or not",
       on_dwr(out, report, edit_dwr(add_mask))},
      {border, "zero-interval", "dwr.parameters", "Queries state an interval of zero",
       on_dwr(out, query, edit_dwr([](Dwr& message, DwrItems&) { message.query_interval = 0; }))},
      {border, "robustness-one", "dwr.robustness", "Queries state a robustness of 1",
       on_dwr(out, query, edit_dwr([](Dwr& message, DwrItems&) { message.robustness = 1; }))},
      {border, "ignores-election", "dwr.election", "The Queries of others are not heard",
       on_dwr(in, query, drop)},
      {border, "skips-queries", "dwr.query-interval", "Every other general Query is left out",
       on_dwr(out, query, drop_alternate_queries(true))},
      {border, "ignores-leaves", "dwr.leave-query", "Non-authoritative Leaves are not heard",
       on_dwr(in, non_authoritative_leave, drop)},
      {border, "few-group-queries", "dwr.leave-query", "Every other group Query is left out",
       on_dwr(out, query, drop_alternate_queries(false))},
      {border, "no-summary", "dwr.summary-missing", "Unicast replies are not summarised",
       on_dwr(out, report, drop)},
      {border, "unmarked-summary", "dwr.summary", "Summaries lack the padding option with S set",
       on_dwr(out, report, edit_dwr(remove_dwr_option<DwrOptionNumber::padding>))},
  };
}

}  // namespace msnip::sim::filters
