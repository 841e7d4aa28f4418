// Hooks the plugin into Wireshark.

#include <map>

#include "dissector/dissect.hpp"
#include "dissector/fields.hpp"
#include "dissector/outline.hpp"
#include "dissector/preferences.hpp"
#include "dissector/value_names.hpp"
#include "src/wire/dwr_layout.hpp"

namespace msnip::dissector {
namespace {

/// The dissectors that IP called before the plugin came between.
dissector_handle_t stock_igmp;
dissector_handle_t stock_icmpv6;
dissector_handle_t igmp_hook;
dissector_handle_t icmpv6_hook;
dissector_handle_t udp_hook;

/// Going through these, Wireshark lists the protocol as a layer, and lets the user disable it.
std::map<Protocol, dissector_handle_t> message_handles;

int whole(tvbuff_t* tvb) { return static_cast<int>(tvb_captured_length(tvb)); }

/// `data` points to the IP protocol.
int dissect_as_layer(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* data) {
  dissect_message(tvb, pinfo, tree, *static_cast<std::uint8_t*>(data));
  return whole(tvb);
}

/// Null if the protocol is not one of the plugin's, or is disabled.
dissector_handle_t handle_of(Protocol protocol) {
  const auto found = message_handles.find(protocol);
  if (found == message_handles.end()) return nullptr;
  const protocol_t* owner = find_protocol_by_id(dissector_handle_get_protocol_index(found->second));
  return proto_is_protocol_enabled(owner) ? found->second : nullptr;
}

/// Wireshark's dissector always runs first, so that no filter on IGMP or ICMPv6 loses a frame.
int dissect_carrier(std::uint8_t carrier, dissector_handle_t stock, tvbuff_t* tvb,
                    packet_info* pinfo, proto_tree* tree, void* data) {
  const Protocol protocol = carried(tvb, pinfo, carrier);
  dissector_handle_t own = handle_of(protocol);
  if (own == nullptr) {
    const int length = call_dissector_only(stock, tvb, pinfo, tree, data);
    label_frame(pinfo);
    return length;
  }

  if (carrier == ip_protocol::icmpv6 && protocol != Protocol::msnip) {
    // Wireshark knows these, so its tree stays, and the plugin's follows even if it gives up.
    TRY { call_dissector_only(stock, tvb, pinfo, tree, data); }
    FINALLY { call_dissector_only(own, tvb, pinfo, tree, &carrier); }
    ENDTRY;
  } else {
    call_unseen(stock, tvb, pinfo, tree, data);
    call_dissector_only(own, tvb, pinfo, tree, &carrier);
  }
  return whole(tvb);
}

int dissect_igmp(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* data) {
  return dissect_carrier(ip_protocol::igmp, stock_igmp, tvb, pinfo, tree, data);
}

int dissect_icmpv6(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* data) {
  return dissect_carrier(ip_protocol::icmpv6, stock_icmpv6, tvb, pinfo, tree, data);
}

int dissect_udp_payload(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  // The codec starts at the UDP header, which lies just before the payload.
  constexpr auto header = static_cast<int>(wire::udp_header_size);
  const int start = tvb_raw_offset(tvb) - header;
  if (start < 0) return 0;
  tvbuff_t* udp = tvb_new_subset_length_caplen(tvb_get_ds_tvb(tvb), start, header + whole(tvb),
                                               header + static_cast<int>(tvb_reported_length(tvb)));
  if (carried(udp, pinfo, ip_protocol::udp) != Protocol::dwr) return 0;
  dissect_message(udp, pinfo, tree, ip_protocol::udp);
  return whole(tvb);
}

int dissect_after_frame(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  dissect_analysis(tvb, pinfo, tree);
  return 0;
}

void follow_code_points() {
  const CodePoints& points = preferences().settings.code_points;
  dissector_delete_all("udp.port", udp_hook);
  dissector_add_uint("udp.port", points.dwr_port, udp_hook);
  guarded([&] { name_values(points); });
}

void register_plugin() {
  register_fields();
  register_subtrees();
  register_preferences(follow_code_points);
  for (const Protocol protocol : {Protocol::msnip, Protocol::mrd, Protocol::nd, Protocol::dwr}) {
    message_handles[protocol] = create_dissector_handle(
        dissect_as_layer, proto_get_id_by_filter_name(filter_name(protocol)));
  }
  igmp_hook = unseen_handle(dissect_igmp, "igmp");
  icmpv6_hook = unseen_handle(dissect_icmpv6, "icmpv6");
  udp_hook = create_dissector_handle(dissect_udp_payload, proto_get_id_by_filter_name("dwr"));

  register_init_routine(open_capture);
  register_postseq_cleanup_routine(end_pass);
  register_cleanup_routine(close_capture);
  register_postdissector(
      create_dissector_handle(dissect_after_frame, proto_get_id_by_filter_name("msnip")));
}

dissector_handle_t come_between(std::uint8_t protocol, dissector_handle_t hook) {
  dissector_handle_t stock = dissector_get_uint_handle(find_dissector_table("ip.proto"), protocol);
  dissector_add_uint("ip.proto", protocol, hook);
  return stock;
}

void hand_off_plugin() {
  stock_igmp = come_between(ip_protocol::igmp, igmp_hook);
  stock_icmpv6 = come_between(ip_protocol::icmpv6, icmpv6_hook);
  follow_code_points();
  // Wireshark's own dissectors would misread these types once the code points are moved.
  constexpr CodePoints stock;
  for (const unsigned type :
       {stock.igmp_map, stock.igmp_his, stock.igmp_report, stock.draft_termination}) {
    dissector_delete_uint("igmp.type", type, nullptr);
  }
}

}  // namespace
}  // namespace msnip::dissector

extern "C" [[gnu::visibility("default")]] void plugin_register() {
  using namespace msnip::dissector;
  static const proto_plugin plugin{[] { guarded(register_plugin); }, hand_off_plugin};
  proto_register_plugin(&plugin);
  register_statistics();
}
