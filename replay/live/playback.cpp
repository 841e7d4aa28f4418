#include "replay/live/playback.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "msnip/wire/codec.hpp"
#include "src/model/deadlines.hpp"

namespace msnip::live {
namespace {

/// A router lifetime or a prefix from another network would mislead every host on the link.
Outgoing harmless_advertisement(const Packet& packet, const CodePoints& code_points) {
  const Decoded message = *decode(packet, {code_points});
  std::vector<NdOption> options;
  for (const NdOption& option : message.as<NdAdvertisement>()->options) {
    if (option.operation) options.push_back(option);
  }
  const bool bad = message.checksum_status == ChecksumStatus::bad;
  return encode({NdAdvertisement{.options = options}, bad ? message.checksum : std::nullopt},
                packet, code_points);
}

}  // namespace

void Playback::packet(const Packet& packet) {
  const Protocol protocol = classify(packet, settings_.code_points);
  const auto& senders = settings_.senders;
  if (protocol == Protocol::other) return;
  if (!senders.empty() && std::ranges::count(senders, packet.source) == 0) return;
  if (packet.missing > 0) {
    ++cut_;
    return;
  }
  bytes_ += sizeof(Entry) + packet.payload.size();
  if (bytes_ > max_bytes) {
    throw CaptureError(
        fmt::format("there is more than {} MiB of signalling to replay", max_bytes >> 20U));
  }
  if (packet.timed) {
    offset_ += std::max(Duration{}, packet.time - latest_.value_or(packet.time));
    latest_ = packet.time;
  }
  messages_.push_back(
      {offset_, protocol == Protocol::nd
                    ? harmless_advertisement(packet, settings_.code_points)
                    : Outgoing{{packet}, {packet.payload.begin(), packet.payload.end()}}});
}

void Playback::start(Context& context) {
  started_ = context.now;
  sent_ = 0;
}

void Playback::advance(Context& context) {
  // Between bursts the caller can listen, and be interrupted.
  constexpr int burst = 64;
  for (int count = 0; count < burst && is_due(next_deadline(), context.now); ++count) {
    context.send(0, messages_[sent_++].datagram);
  }
}

std::optional<Time> Playback::next_deadline() const {
  if (!started_ || sent_ == messages_.size()) return std::nullopt;
  return *started_ +
         std::chrono::duration_cast<Duration>(messages_[sent_].offset / settings_.speed);
}

}  // namespace msnip::live
