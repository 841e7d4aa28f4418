#include "dissector/outline.hpp"

#include <array>

#include "dissector/value_names.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::dissector {
namespace {

/// A range's fields, in an option, in an Advertisement, are the deepest.
constexpr std::size_t subtree_levels = 4;
std::array<int, subtree_levels> subtree_ids;

/// Adds a value of each type as the field `id`.
struct ItemAdder {
  proto_tree* tree;
  int id;
  tvbuff_t* tvb;
  int offset;
  int size;

  proto_item* operator()(std::monostate /*none*/) const { return from_buffer(); }
  proto_item* operator()(Bytes /*bytes*/) const { return from_buffer(); }
  proto_item* operator()(std::uint32_t number) const {
    if (proto_registrar_get_ftype(id) == FT_BYTES) return from_buffer();
    proto_item* item = proto_tree_add_uint(tree, id, tvb, offset, size, number);
    match_by_name(item, id, number);
    return item;
  }
  proto_item* operator()(const std::string& text) const {
    return proto_tree_add_string(tree, id, tvb, offset, size, text.c_str());
  }
  proto_item* operator()(const Address& value) const {
    if (value.family() == Family::ipv6) return from_buffer();
    // A prefix can be shorter on the wire than an address.
    const auto bits = static_cast<std::uint32_t>(big_endian(value.bytes(), 0, 4));
    return proto_tree_add_ipv4(tree, id, tvb, offset, size, g_htonl(bits));
  }
  proto_item* operator()(Duration duration) const {
    const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(duration);
    const nstime_t time{seconds.count(), static_cast<int>((duration - seconds).count() * 1000)};
    return proto_tree_add_time(tree, id, tvb, offset, size, &time);
  }

  [[nodiscard]] proto_item* from_buffer() const {
    return proto_tree_add_item(tree, id, tvb, offset, size, ENC_NA);
  }
};

proto_item* draw_line(const Line& line, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  const auto offset = static_cast<int>(line.offset);
  const auto size = static_cast<int>(line.size);
  if (line.field.empty()) {
    return proto_tree_add_expert_format(tree, pinfo, line.expert, tvb, offset, size, "%s",
                                        line.expert_text.c_str());
  }

  const int id = proto_registrar_get_id_byname(line.field.c_str());
  proto_item* item = std::visit(ItemAdder{tree, id, tvb, offset, size}, line.value);
  if (!line.text.empty() && std::holds_alternative<std::monostate>(line.value)) {
    proto_item_set_text(item, "%s", line.text.c_str());
  } else if (!line.text.empty()) {
    proto_item_set_text(item, "%s: %s", proto_registrar_get_nth(static_cast<unsigned>(id))->name,
                        line.text.c_str());
  }
  if (line.look == Line::Look::generated) proto_item_set_generated(item);
  if (line.look == Line::Look::hidden) proto_item_set_hidden(item);
  if (line.expert != nullptr)
    expert_add_info_format(pinfo, item, line.expert, "%s", line.expert_text.c_str());
  return item;
}

}  // namespace

void register_subtrees() {
  for (int& id : subtree_ids) {
    id = -1;
    int* const address = &id;
    proto_register_subtree_array(&address, 1);
  }
}

void draw(const Outline& outline, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  std::array<proto_item*, subtree_levels> latest{};
  for (const Line& line : outline.lines) {
    const std::size_t depth = line.depth;
    proto_tree* parent =
        depth == 0 ? tree : proto_item_add_subtree(latest[depth - 1], subtree_ids[depth - 1]);
    latest[depth] = draw_line(line, tvb, pinfo, parent);
  }
  for (const Count& count : outline.counts) tap(count, pinfo);
}

}  // namespace msnip::dissector
