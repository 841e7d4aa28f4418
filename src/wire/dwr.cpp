#include "msnip/wire/dwr.hpp"

#include <algorithm>

namespace msnip {

bool DwrItem::operator==(const DwrItem& other) const {
  return group == other.group && option == other.option && flags == other.flags &&
         length == other.length && std::ranges::equal(data, other.data);
}

}  // namespace msnip
