#include "replay/link/frame_decoder.hpp"

#include "replay/limits.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

std::string link_type_name(std::uint16_t link_type, LinkTypeNames names) {
  const char* name = names != nullptr ? names(link_type) : nullptr;
  return name != nullptr ? fmt::format("{} ({})", link_type, name) : std::to_string(link_type);
}

}  // namespace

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
  while (next.layer != nullptr) {
    if (++cursor.headers > capture_limits::headers) {
      throw CaptureLimit(fmt::format("more than {} headers in a frame", capture_limits::headers));
    }
    next = next.layer(cursor);
  }
  if (next.outcome != layers::Outcome::datagram) {
    divert(cursor, next.outcome, frame);
    return;
  }
  if (cursor.air && cursor.timed && layers::may_hide_signalling(cursor) &&
      air_copies_.is_copy(cursor, *cursor.air)) {
    ++sent_again_;
    return;
  }
  if (cursor.missing > 0) ++cut_;
  cursor.link = links_.link(cursor.place);
  sink_->packet(cursor);
}

void FrameDecoder::divert(layers::Cursor& cursor, layers::Outcome outcome,
                          const CapturedFrame& frame) {
  switch (outcome) {
    case layers::Outcome::fragment:
      if (reassembly_.add(cursor)) peel(cursor, layers::ip_payload, frame);
      break;
    case layers::Outcome::aggregate:
      while (auto subframe = layers::next_subframe(cursor)) peel(*subframe, layers::llc, frame);
      if (cursor.missing > 0) ++cut_early_;
      break;
    case layers::Outcome::too_short:
      ++(cursor.missing > 0 ? cut_early_ : malformed_);
      break;
    case layers::Outcome::malformed:
      ++malformed_;
      break;
    case layers::Outcome::corrupt:
      ++corrupt_;
      break;
    case layers::Outcome::encrypted:
      ++encrypted_;
      break;
    case layers::Outcome::unsupported:
      ++unsupported_[frame.link_type];
      break;
    case layers::Outcome::datagram:
    case layers::Outcome::not_ip:
      break;
  }
}

std::uint64_t FrameDecoder::dropped() const { return cut_early_ + corrupt_ + reassembly_.lost(); }

std::vector<std::string> FrameDecoder::warnings(LinkTypeNames names) const {
  std::vector<std::string> lines;
  const auto add = [&](std::uint64_t count, std::string_view noun, std::string_view trouble) {
    if (count > 0) lines.push_back(fmt::format("{} {}", counted(count, noun), trouble));
  };
  for (const auto& [link_type, count] : unsupported_) {
    add(count, "frame",
        fmt::format("of unsupported link type {} not read", link_type_name(link_type, names)));
  }
  add(cut_, "packet", "cut short by the snap length");
  add(cut_early_, "frame", "cut by the snap length too early to tell the content");
  add(malformed_, "frame", "with a malformed link, tunnel or IP header not read");
  add(corrupt_, "frame", "with a bad FCS not read");
  add(encrypted_, "encrypted frame", "not read");
  add(sent_again_, "frame", "left out as an 802.11 retry, or as an access point's copy");
  add(reassembly_.lost(), "fragmented datagram", "never completed");
  return lines;
}

}  // namespace msnip
