#include "dissector/dissect.hpp"

#include <fmt/ranges.h>

#include "dissector/analysis_outline.hpp"
#include "dissector/fields.hpp"
#include "dissector/message_outline.hpp"
#include "dissector/packet_list.hpp"
#include "dissector/session.hpp"
#include "src/wire/text.hpp"

namespace msnip::dissector {
namespace {

std::optional<Session> open_session;
/// Not on the stack, where a longjmp would leak it.
Outline pending_outline;

/// What is done once in each dissection of a frame, at the first of several chances.
enum class Chore : std::uint8_t { read, label };

bool take_on(Chore chore, packet_info* pinfo) {
  static const int owner = proto_get_id_by_filter_name("msnip");
  const auto key = static_cast<std::uint32_t>(chore);
  if (p_get_proto_data(pinfo->pool, pinfo, owner, key) != nullptr) return false;
  p_add_proto_data(pinfo->pool, pinfo, owner, key, &open_session);
  return true;
}

/// Hands the session the frame that is being dissected, if it has not had it yet.
void read_frame(packet_info* pinfo) {
  if (!PINFO_FD_VISITED(pinfo) && take_on(Chore::read, pinfo)) open_session.value().read(pinfo);
}

std::optional<Datagram> datagram_in(tvbuff_t* tvb, const packet_info* pinfo,
                                    std::uint8_t protocol) {
  const auto source = ip_address(pinfo->src);
  const auto destination = ip_address(pinfo->dst);
  if (!source || !destination) return std::nullopt;
  Datagram datagram = payload_of(tvb);
  static_cast<Envelope&>(datagram) = {*source, *destination, protocol};
  return datagram;
}

Outline outline_of(Datagram datagram, packet_info* pinfo) {
  read_frame(pinfo);
  const Session& session = open_session.value();
  const Settings& settings = session.preferences().settings;
  const Sighting sighting = session.sighting(pinfo->num);
  const DecodeOptions options{settings.code_points, settings.revisions, sighting.likely};

  // A first fragment, or a quote in an ICMP error, may end early through no fault of its sender.
  const bool excerpt = pinfo->fragmented != 0 || pinfo->flags.in_error_pkt != 0;
  if (excerpt && !decode(datagram, options).value().intact()) ++datagram.missing;

  Outline outline = outline_message(datagram, options, sighting.detected);
  const char* unjudged = session.why_unjudged(pinfo->num);
  if (unjudged != nullptr && !excerpt && !outline.lines.empty()) {
    expert_field* kind = expert_kind(outline.lines.front().field + ".unjudged");
    outline.lines.push_back({.depth = 1, .expert = kind, .expert_text = unjudged});
  }
  return outline;
}

void tell_of_late(const Tally& late) {
  std::vector<std::string> parts;
  if (late.breaches > 0) parts.push_back(counted(late.breaches, "finding"));
  if (late.excuses > 0) parts.push_back(counted(late.excuses, "excuse"));
  if (parts.empty()) return;
  report_warning(
      "The MSNIP plugin could not show %s in one pass. Read the capture from a file with -2.",
      fmt::to_string(fmt::join(parts, " and ")).c_str());
}

}  // namespace

void open_capture() {
  guarded([] { open_session.emplace(preferences()); });
}

void end_pass() {
  if (open_session)
    guarded([] {
      if (open_session->end_pass()) refilter_later();
    });
}

void close_capture() {
  if (open_session && !graphical()) guarded([] { tell_of_late(open_session->close()); });
  open_session.reset();
}

Protocol carried(tvbuff_t* tvb, packet_info* pinfo, std::uint8_t ip_protocol) {
  const auto datagram = datagram_in(tvb, pinfo, ip_protocol);
  if (!datagram || !open_session) return Protocol::other;
  return classify(*datagram, open_session->preferences().settings.code_points);
}

void dissect_message(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree,
                     std::uint8_t ip_protocol) {
  if (!guarded([&] {
        pending_outline = outline_of(datagram_in(tvb, pinfo, ip_protocol).value(), pinfo);
      }))
    return;
  if (pending_outline.lines.empty()) return;

  if (pending_outline.info.empty()) {
    col_append_sep_str(pinfo->cinfo, COL_INFO, ", ", "MSNIP");
  } else {
    const int protocol = proto_get_id_by_filter_name(pending_outline.lines.front().field.c_str());
    col_set_str(pinfo->cinfo, COL_PROTOCOL,
                proto_get_protocol_short_name(find_protocol_by_id(protocol)));
    col_add_str(pinfo->cinfo, COL_INFO, pending_outline.info.c_str());
  }
  label_frame(pinfo);
  draw(pending_outline, tvb, pinfo, tree);
}

void label_frame(packet_info* pinfo) {
  if (!open_session || !col_get_writable(pinfo->cinfo, COL_INFO) || !take_on(Chore::label, pinfo))
    return;
  guarded([&] {
    read_frame(pinfo);
    if (const FrameNotes* notes = open_session->notes(pinfo->num)) label_row(*notes, pinfo);
  });
}

void dissect_analysis(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  const auto prepare = [&] {
    read_frame(pinfo);
    pending_outline = outline_analysis(*open_session, pinfo->num, time_of(pinfo->abs_ts));
    const FrameNotes* notes = open_session->notes(pinfo->num);
    if (notes != nullptr && preferences().colour) colour_row(*notes, pinfo);
  };
  if (!open_session || !guarded(prepare)) return;
  label_frame(pinfo);
  draw(pending_outline, tvb, pinfo, tree);
}

}  // namespace msnip::dissector
