#include "src/model/dwr/content.hpp"

#include <bit>

#include "src/wire/groups.hpp"

namespace msnip::dwr {
namespace {

void take_unknown(Caveats& caveats, const DwrItem& option) {
  caveats.skip |= (option.flags & DwrItem::s_bit) != 0;
  caveats.ignore |= (option.flags & DwrItem::i_bit) != 0;
  caveats.foreign |= option.option != DwrOptionNumber::padding;
}

void take_global(Content& content, DwrType type, const DwrItem& option) {
  const bool query = type == DwrType::query;
  const bool addressed = option.data.size() == address_size(Family::ipv4);
  if (query && option.option == DwrOptionNumber::group_mask) {
    content.masks_offered = true;
  } else if (query && option.option == DwrOptionNumber::unicast_reply &&
             (addressed || option.data.empty())) {
    content.unicast = true;
    if (addressed) content.reply_to = Address::from_bytes(Family::ipv4, option.data);
  } else {
    take_unknown(content.caveats, option);
    content.summary_mark |=
        option.option == DwrOptionNumber::padding && (option.flags & DwrItem::s_bit) != 0;
  }
}

unsigned leading_ones(Bytes mask) {
  unsigned ones = 0;
  for (const std::uint8_t byte : mask) {
    ones += static_cast<unsigned>(std::countl_one(byte));
    if (byte != 0xff) break;
  }
  return ones;
}

void take_mask(Content& content, DwrType type, Bytes bytes) {
  Entry& entry = content.entries.back();
  const Address group = entry.groups.address();
  if (bytes.size() != address_size(group.family())) {
    content.misfit_mask = true;
    return;
  }
  entry.masked = true;
  const unsigned ones = leading_ones(bytes);
  unsigned length = ones;
  while (!Prefix::make(group, length)->is_multicast()) ++length;
  entry.groups = *Prefix::make(group, length);

  // A mask with gaps stands for the whole block around it, which is more than was meant. That is
  // harmless as long as it silences no Report and removes no group.
  const Address mask = Address::from_bytes(group.family(), bytes);
  if (mask == mask.masked(ones) || type == DwrType::query) return;
  (type == DwrType::report ? entry.caveats.skip : entry.caveats.ignore) = true;
}

}  // namespace

Content content_of(const Dwr& message) {
  Content content;
  content.entries.reserve(message.items.size());
  for (const DwrItem& item : message.items) {
    if (item.group) {
      content.entries.push_back({single(*item.group), content.caveats});
    } else if (content.entries.empty()) {
      take_global(content, message.type, item);
    } else if (item.option == DwrOptionNumber::group_mask) {
      take_mask(content, message.type, item.data);
    } else {
      take_unknown(content.entries.back().caveats, item);
    }
  }
  return content;
}

Address reply_address(const Envelope& query, const Content& content) {
  if (!content.unicast) return groups::dwr_reports;
  if (!content.reply_to) return query.source;
  const bool usable = !content.reply_to->is_multicast() && !content.reply_to->is_unspecified();
  return query.authenticated && usable ? *content.reply_to : groups::dwr_reports;
}

}  // namespace msnip::dwr
