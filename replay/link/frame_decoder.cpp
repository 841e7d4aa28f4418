#include "replay/link/frame_decoder.hpp"

#include <algorithm>
#include <iterator>

#include "replay/limits.hpp"
#include "src/wire/text.hpp"

namespace msnip {

bool FrameDecoder::supports(std::uint16_t link_type) {
  return layers::by_link_type(link_type).layer != nullptr;
}

void FrameDecoder::decode(Place interface, const CapturedFrame& frame) {
  layers::Cursor cursor(links_, interface);
  cursor.payload = frame.bytes;
  cursor.missing = frame.length > frame.bytes.size() ? frame.length - frame.bytes.size() : 0;
  cursor.time = frame.time;
  cursor.frame = frame.number;
  cursor.timed = frame.timed;
  peel(cursor, frame.corrupt ? layers::Outcome::corrupt : layers::by_link_type(frame.link_type),
       frame);
}

void FrameDecoder::peel(layers::Cursor& cursor, layers::Next next, const CapturedFrame& frame) {
  const Bytes start = cursor.payload;
  while (next.layer != nullptr) {
    if (++cursor.headers > capture_limits::headers) {
      throw CaptureLimit(fmt::format("more than {} headers in a frame", capture_limits::headers));
    }
    next = next.layer(cursor);
  }
  if (next.outcome != layers::Outcome::datagram) {
    divert(cursor, next, start, frame);
    return;
  }
  if (cursor.air && cursor.timed && layers::may_hide_signalling(cursor) &&
      air_copies_.is_copy(cursor, *cursor.air)) {
    ++sent_again_;
    return;
  }
  if (cursor.missing > 0) ++cut_;
  cursor.link = links_.link(cursor.place);
  if (Unread::may_be_tunnel(cursor.protocol)) unread_.datagram(frame, cursor);
  if (joining_) joining_->observe(cursor);
  sink_->packet(cursor);
}

void FrameDecoder::divert(layers::Cursor& cursor, layers::Next end, Bytes start,
                          const CapturedFrame& frame) {
  switch (end.outcome) {
    case layers::Outcome::fragment:
      if (reassembly_.add(cursor)) peel(cursor, layers::ip_payload, frame);
      return;
    case layers::Outcome::aggregate:
      while (auto subframe = layers::next_subframe(cursor)) peel(*subframe, layers::llc, frame);
      if (cursor.missing > 0) ++cut_early_;
      return;
    case layers::Outcome::corrupt:
      ++corrupt_;
      return;
    case layers::Outcome::too_short:
      if (cursor.missing > 0) {
        ++cut_early_;
        return;
      }
      [[fallthrough]];
    case layers::Outcome::malformed:
      ++malformed_;
      break;
    case layers::Outcome::encrypted:
      ++encrypted_;
      break;
    default:
      break;
  }
  unread_.frame(frame, start, cursor, end);
}

void FrameDecoder::next_capture() {
  finish();
  links_.next_capture();
  if (joining_) joining_->next_capture();
}

std::optional<std::string> FrameDecoder::unjudged() const {
  if (unread_.signalling() > 0) return "signalling lies behind a header that is not read";
  if (joining_ && joining_->stranded() > 0) {
    return "one link seems to show as several, which were not joined (see --join)";
  }
  return std::nullopt;
}

std::uint64_t FrameDecoder::dropped() const {
  return cut_early_ + corrupt_ + reassembly_.lost() + unread_.signalling() +
         (joining_ ? joining_->stranded() : 0);
}

std::vector<std::string> FrameDecoder::warnings(LinkTypeNames names) const {
  std::vector<std::string> lines = unread_.warnings(names);
  const auto add = [&](std::uint64_t count, std::string_view noun, std::string_view trouble) {
    if (count > 0) lines.push_back(fmt::format("{} {}", counted(count, noun), trouble));
  };
  add(cut_, "packet", "cut short by the snap length");
  add(cut_early_, "frame", "cut by the snap length too early to tell the content");
  add(malformed_, "frame", "with a malformed link, tunnel or IP header not read");
  add(corrupt_, "frame", "with a bad FCS not read");
  add(encrypted_, "encrypted frame", "not read");
  add(sent_again_, "frame", "left out as an 802.11 retry, or as an access point's copy");
  add(reassembly_.lost(), "fragmented datagram", "never completed");
  if (joining_) std::ranges::move(joining_->warnings(), std::back_inserter(lines));
  return lines;
}

}  // namespace msnip
