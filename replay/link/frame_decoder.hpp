#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "msnip/replay/capture.hpp"
#include "replay/link/air_copies.hpp"
#include "replay/link/frame.hpp"
#include "replay/link/joining.hpp"
#include "replay/link/link_table.hpp"
#include "replay/link/reassembly.hpp"
#include "replay/link/unread.hpp"

namespace msnip {

/// Finds the IP datagrams in frames, from a file or an interface alike.
class FrameDecoder {
 public:
  /// Only the sink's packet() is called.
  explicit FrameDecoder(CaptureSink& sink) : sink_(&sink) {}

  /// Whether frames of this link type are understood.
  static bool supports(std::uint16_t link_type);

  /// Gives places for interfaces, and the names of the links found so far.
  LinkTable& links() { return links_; }

  /// Joins links, and looks out for one that shows as several. Call it before decode().
  Joining& join_links(const CaptureOptions& options, std::vector<FoundLink> found = {}) {
    return joining_.emplace(links_, options, std::move(found));
  }

  /// Hands the sink whatever datagrams the frame holds or completes. Throws CaptureLimit.
  void decode(Place interface, const CapturedFrame& frame);
  /// Ends a capture: fragments that are still waiting count as dropped.
  void finish() { reassembly_.clear(); }
  /// The same, and from now on every place is new.
  void next_capture();

  /// How many packets could have been signalling, but could not be read, or not on their link.
  [[nodiscard]] std::uint64_t dropped() const;
  /// Why what was decoded must not pass, if there is a reason. The warnings say more.
  [[nodiscard]] std::optional<std::string> unjudged() const;
  /// One line, with a count, for each kind of trouble.
  [[nodiscard]] std::vector<std::string> warnings(LinkTypeNames names = nullptr) const;

 private:
  void peel(layers::Cursor& cursor, layers::Next next, const CapturedFrame& frame);
  void divert(layers::Cursor& cursor, layers::Next end, Bytes start, const CapturedFrame& frame);

  CaptureSink* sink_;
  LinkTable links_;
  Reassembly reassembly_;
  AirCopies air_copies_;
  Unread unread_;
  std::optional<Joining> joining_;

  std::uint64_t cut_ = 0;
  std::uint64_t cut_early_ = 0;
  std::uint64_t malformed_ = 0;
  std::uint64_t corrupt_ = 0;
  std::uint64_t encrypted_ = 0;
  std::uint64_t sent_again_ = 0;
};

}  // namespace msnip
