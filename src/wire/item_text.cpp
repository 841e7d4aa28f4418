#include "src/wire/item_text.hpp"

#include <array>

#include "src/wire/text.hpp"

namespace msnip {

std::string item_text(const Record& record) {
  if (record.type == RecordType::transmit) return fmt::format("TRANSMIT {}", record.group);
  if (record.type == RecordType::hold) return fmt::format("HOLD {}", record.group);
  return fmt::format("type {} {}", static_cast<unsigned>(record.type), record.group);
}

std::string item_text(const Range& range) {
  return fmt::format("{}/{}", range.prefix, range.mask_length);
}

std::string item_text(const DwrItem& item) {
  if (item.group) return item.group->to_string();
  constexpr auto names = std::to_array({"padding", "group mask", "unicast reply"});
  const auto number = static_cast<std::size_t>(item.option);
  return fmt::format("{}{}{}",
                     number < names.size() ? names.at(number) : fmt::format("option {}", number),
                     (item.flags & DwrItem::s_bit) != 0 ? " (S)" : "",
                     (item.flags & DwrItem::i_bit) != 0 ? " (I)" : "");
}

}  // namespace msnip
