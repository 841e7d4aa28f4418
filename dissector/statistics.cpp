#include "dissector/statistics.hpp"

#include <array>

namespace msnip::dissector {
namespace {

constexpr const char* tap_name = "msnip";
constexpr std::array headings{"Messages by node", "Findings by rule", "Excused by rule"};
int tap_id = -1;

/// The names from a heading down to a leaf.
using TreePath = std::array<const char*, 3>;

void start_tree(stats_tree* tree) {
  for (const char* heading : headings) stats_tree_create_node(tree, heading, 0, STAT_DT_INT, true);
}

tap_packet_status count_in_tree(stats_tree* tree, packet_info* /*pinfo*/, epan_dissect_t* /*edt*/,
                                const void* data, tap_flags_t /*flags*/) {
  const auto& [heading, branch, leaf] = *static_cast<const TreePath*>(data);
  const int top = tick_stat_node(tree, heading, 0, true);
  tick_stat_node(tree, leaf, tick_stat_node(tree, branch, top, true), false);
  return TAP_PACKET_REDRAW;
}

}  // namespace

void register_statistics() {
  tap_id = register_tap(tap_name);
  static const tap_plugin listener{
      [] { register_tree(tap_name, "MSNIP and DWR", start_tree, count_in_tree); }};
  tap_register_plugin(&listener);
}

void tap(const Count& count, packet_info* pinfo) {
  if (have_tap_listener(tap_id) == 0) return;
  // Listeners run once the whole frame is dissected.
  const TreePath path{headings[static_cast<std::size_t>(count.of)],
                      wmem_strdup(pinfo->pool, count.branch.c_str()),
                      wmem_strdup(pinfo->pool, count.leaf.c_str())};
  tap_queue_packet(tap_id, pinfo, wmem_memdup(pinfo->pool, &path, sizeof path));
}

}  // namespace msnip::dissector
