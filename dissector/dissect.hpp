#pragma once

// What Wireshark calls for a capture and for its packets.

#include "dissector/wireshark.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::dissector {

void open_capture();
void end_pass();
void close_capture();

/// What an IP payload carries, by the preferences. In UDP, `tvb` starts at the UDP header.
Protocol carried(tvbuff_t* tvb, packet_info* pinfo, std::uint8_t ip_protocol);

/// Shows the message that carried() has found.
void dissect_message(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, std::uint8_t ip_protocol);

/// Runs after every frame: it feeds the first pass, and shows what the checker said of the frame.
void dissect_analysis(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree);

/// Names the frame's faults in the Info column. dissect_analysis() does so at the latest, but from
/// Wireshark 4.2 on that is too late for the field _ws.col.info.
void label_frame(packet_info* pinfo);

}  // namespace msnip::dissector
