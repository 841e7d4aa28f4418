#pragma once

// The values that several of a scenario's tables have.

#include <vector>

#include "cli/input/value.hpp"
#include "msnip/model/group_range.hpp"
#include "msnip/model/timers.hpp"
#include "msnip/wire/code_points.hpp"

namespace msnip::cli {

/// If the table has `key`, sets `target` to what `get` makes of its value.
template <class T, class Get>
void read_key(Table& table, std::string_view key, T& target, Get get) {
  if (const Value* value = table.find(key)) target = std::invoke(get, *value);
}

/// What the top of the file sets for all nodes, and a node may set for itself.
struct NodeDefaults {
  Revision revision = Revision::magma_06;
  CodePoints code_points;
  Timers timers;

  /// The draft and the code points.
  void read_dialect(Table& table);
  void read_robustness(Table& table);
  void read_host_timers(Table& table);
  void read_router_timers(Table& table);
};

/// Reads lists of groups, in which a prefix stands for every group in it.
class GroupLists {
 public:
  static constexpr std::size_t max_groups = 65536;  ///< over all lists

  std::vector<Address> read(const Value& list);

 private:
  std::size_t total_ = 0;
};

GroupRange read_range(const Value& list);
/// Refuses a list of more than `most`.
std::vector<Value> bounded_list(const Value& list, std::size_t most);

}  // namespace msnip::cli
