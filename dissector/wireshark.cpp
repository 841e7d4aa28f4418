#include "dissector/wireshark.hpp"

#include <epan/funnel.h>
#include <wiretap/pcap-encap.h>
#include <wiretap/wtap.h>
#if __has_include(<wsutil/plugins.h>)
#include <wsutil/plugins.h>
#endif

#include <algorithm>
#include <map>
#include <utility>

#include "replay/link/frame_decoder.hpp"

extern "C" {
[[gnu::visibility("default")]] extern const char plugin_version[] = MSNIP_PLUGIN_VERSION;
[[gnu::visibility("default")]] extern const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
[[gnu::visibility("default")]] extern const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

#ifdef WS_PLUGIN_DESC_DISSECTOR
[[gnu::visibility("default")]] std::uint32_t plugin_describe() {
  return WS_PLUGIN_DESC_DISSECTOR | WS_PLUGIN_DESC_TAP_LISTENER;
}
#endif
}

namespace msnip::dissector {
namespace {

/// Wiretap exports the mapping in the other direction only.
std::uint16_t link_type_of(int encapsulation) {
  constexpr std::uint16_t unassigned = 1024;
  static std::map<int, std::uint16_t> known;
  const auto [entry, added] = known.try_emplace(encapsulation, unassigned);
  // Wiretap takes a pseudo-header off the frame, which leaves it unlike the one in the file.
  if (!added || wtap_encap_requires_phdr(encapsulation) != 0) return entry->second;
  for (std::uint16_t type = unassigned; type-- > 0;) {
    if (FrameDecoder::supports(type) && wtap_pcap_encap_to_wtap_encap(type) == encapsulation) {
      entry->second = type;
    }
  }
  return entry->second;
}

}  // namespace

Time time_of(const nstime_t& stamp) {
  // A damaged file can hold any number, and sums of times must not overflow.
  constexpr std::int64_t far = std::int64_t{1} << 40U;
  return Time(std::chrono::seconds(std::clamp<std::int64_t>(stamp.secs, -far, far)) +
              Duration(stamp.nsecs / 1000));
}

Datagram payload_of(tvbuff_t* tvb) {
  const unsigned captured = tvb_captured_length(tvb);
  Datagram datagram;
  if (captured > 0) datagram.payload = {tvb_get_ptr(tvb, 0, static_cast<int>(captured)), captured};
  datagram.missing = std::max(tvb_reported_length(tvb), captured) - captured;
  return datagram;
}

std::optional<Address> ip_address(const address& from) {
  if (from.type != AT_IPv4 && from.type != AT_IPv6) return std::nullopt;
  return Address::from_bytes(
      from.type == AT_IPv4 ? Family::ipv4 : Family::ipv6,
      {static_cast<const std::uint8_t*>(from.data), static_cast<std::size_t>(from.len)});
}

std::optional<FrameRecord> frame_record(const packet_info* pinfo) {
  const wtap_rec& record = *pinfo->rec;
  if (record.rec_type != REC_TYPE_PACKET || pinfo->data_src == nullptr) return std::nullopt;
  const wtap_packet_header& header = record.rec_header.packet_header;
  tvbuff_t* whole = get_data_source_tvb(static_cast<const data_source*>(pinfo->data_src->data));

  FrameRecord result{{.link_type = link_type_of(header.pkt_encap),
                      .bytes = payload_of(whole).payload,
                      .length = header.len,
                      .time = time_of(pinfo->abs_ts),
                      .timed = (pinfo->presence_flags & PINFO_HAS_TS) != 0}};
  std::uint32_t flags = 0;
  if (wtap_block_get_uint32_option_value(record.block, OPT_PKT_FLAGS, &flags) ==
      WTAP_OPTTYPE_SUCCESS) {
    result.frame.corrupt = (flags & PACK_FLAGS_CRC_ERROR) != 0;
  }
  guint64 dropped = 0;
  if (wtap_block_get_uint64_option_value(record.block, OPT_PKT_DROPCOUNT, &dropped) ==
      WTAP_OPTTYPE_SUCCESS) {
    result.dropped = dropped;
  }
  return result;
}

dissector_handle_t unseen_handle(dissector_t dissect, const char* parent) {
  const int parent_id = proto_get_id_by_filter_name(parent);
  const char* title =
      wmem_strdup_printf(wmem_epan_scope(), "%s or MSNIP",
                         proto_get_protocol_short_name(find_protocol_by_id(parent_id)));
  const char* name = wmem_strdup_printf(wmem_epan_scope(), "%s_or_msnip", parent);
  return create_dissector_handle(
      dissect, proto_register_protocol_in_name_only(title, title, name, parent_id, FT_PROTOCOL));
}

void call_unseen(dissector_handle_t handle, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree,
                 void* data) {
  const proto_node* const volatile last = tree != nullptr ? tree->last_child : nullptr;
  // Frame 0 gets no expert info, which here would say that nothing can decode this type.
  const std::uint32_t number = std::exchange(pinfo->num, 0);
  TRY { call_dissector_only(handle, tvb, pinfo, tree, data); }
  CATCH_BOUNDS_ERRORS {}
  FINALLY { pinfo->num = number; }
  ENDTRY;
  if (tree == nullptr) return;
  for (proto_node* added = last != nullptr ? last->next : tree->first_child; added != nullptr;
       added = added->next) {
    proto_item_set_hidden(added);
  }
}

bool graphical() {
  const funnel_ops_t* program = funnel_get_funnel_ops();
  return program != nullptr && program->get_filter != nullptr && program->apply_filter != nullptr;
}

void refilter_later() {
  if (!graphical()) return;
  const auto refilter = [](gpointer /*data*/) -> gboolean {
    const funnel_ops_t* ops = funnel_get_funnel_ops();
    char* filter = g_strdup(ops->get_filter(ops->ops_id));
    if (filter != nullptr && g_regex_match_simple(R"(\b(msnip|dwr|_ws)\.)", filter, {}, {}) != 0) {
      ops->set_filter(ops->ops_id, filter);
      ops->apply_filter(ops->ops_id);
    }
    g_free(filter);
    return G_SOURCE_REMOVE;
  };
  g_idle_add(refilter, nullptr);
}

void register_tree(const char* name, const char* title, stat_tree_init_cb start,
                   stat_tree_packet_cb count) {
  stats_tree_register_plugin(name, name, title, 0, count, start, nullptr);
}

}  // namespace msnip::dissector
