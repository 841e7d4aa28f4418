#pragma once

// Wireshark's headers, and the calls that differ between its versions.
//
// Wireshark throws with longjmp, which skips destructors. So the plugin works in two steps: C++
// code, which calls nothing that throws that way, makes an Outline; then draw(), which keeps
// nothing with a destructor on the stack, hands it to Wireshark.

#include <epan/exceptions.h>
#include <epan/expert.h>
#include <epan/packet.h>
#include <epan/prefs.h>
#include <epan/proto_data.h>
#include <epan/stats_tree.h>
#include <ws_version.h>
#include <wsutil/report_message.h>

#include <exception>
#include <optional>
#include <string>
#include <type_traits>

#include "replay/link/frame.hpp"

namespace msnip::dissector {

/// Such as 404 for Wireshark 4.4.
inline constexpr int wireshark_series = WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR;

/// What a preference that is on or off is kept in.
using Switch = std::conditional_t<(wireshark_series < 404), gboolean, bool>;

/// Runs C++ code that Wireshark has called. False if it threw.
bool guarded(const auto& work) noexcept {
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    g_warning("The MSNIP plugin failed: %s", error.what());
    return false;
  }
}

Time time_of(const nstime_t& stamp);

/// What was captured of a buffer, and how much more there was.
Datagram payload_of(tvbuff_t* tvb);

/// Nothing unless it is an IP address.
std::optional<Address> ip_address(const address& from);

/// A frame, with what its capture file says of it.
struct FrameRecord {
  CapturedFrame frame;
  std::uint64_t dropped = 0;  ///< since the frame before
};

/// Nothing if the record that is being dissected is no packet.
std::optional<FrameRecord> frame_record(const packet_info* pinfo);

/// A handle that leaves no trace in frame.protocols, to stand in for the protocol `parent`.
dissector_handle_t unseen_handle(dissector_t dissect, const char* parent);

/// Runs a dissector for the sake of its fields, which filters then find. Its tree is hidden, and
/// its complaints are dropped.
void call_unseen(dissector_handle_t handle, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree,
                 void* data);

/// Whether this is Wireshark with its windows, and not a program such as tshark.
bool graphical();

/// Has the graphical program apply its display filter again once it is idle, if the filter can
/// match on the analysis. Wireshark filters a file while it reads it, before the verdicts are in.
void refilter_later();

/// Adds `tshark -z NAME,tree` and an entry in the Statistics menu, fed by the tap NAME.
void register_tree(const char* name, const char* title, stat_tree_init_cb start,
                   stat_tree_packet_cb count);

}  // namespace msnip::dissector
