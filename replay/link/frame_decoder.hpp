#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "msnip/replay/capture.hpp"
#include "replay/link/air_copies.hpp"
#include "replay/link/frame.hpp"
#include "replay/link/link_table.hpp"
#include "replay/link/reassembly.hpp"

namespace msnip {

/// Gives the name of a link type, or null, as pcap_datalink_val_to_name() does.
using LinkTypeNames = const char* (*)(int);

/// Finds the IP datagrams in frames, from a file or an interface alike.
class FrameDecoder {
 public:
  /// Only the sink's packet() is called.
  explicit FrameDecoder(CaptureSink& sink) : sink_(&sink) {}

  /// Whether frames of this link type are understood.
  static bool supports(std::uint16_t link_type);

  /// Gives places for interfaces, and the names of the links found so far.
  LinkTable& links() { return links_; }

  /// Hands the sink whatever datagrams the frame holds or completes. Throws CaptureLimit.
  void decode(Place interface, const CapturedFrame& frame);
  /// Ends a capture: fragments that are still waiting count as dropped.
  void finish() { reassembly_.clear(); }

  /// How many packets could have been signalling, but could not be read.
  [[nodiscard]] std::uint64_t dropped() const;
  /// One line, with a count, for each kind of trouble.
  [[nodiscard]] std::vector<std::string> warnings(LinkTypeNames names = nullptr) const;

 private:
  void peel(layers::Cursor& cursor, layers::Next next, const CapturedFrame& frame);
  void divert(layers::Cursor& cursor, layers::Outcome outcome, const CapturedFrame& frame);

  CaptureSink* sink_;
  LinkTable links_;
  Reassembly reassembly_;
  AirCopies air_copies_;

  std::uint64_t cut_ = 0;
  std::uint64_t cut_early_ = 0;
  std::uint64_t malformed_ = 0;
  std::uint64_t corrupt_ = 0;
  std::uint64_t encrypted_ = 0;
  std::uint64_t sent_again_ = 0;
  std::map<std::uint16_t, std::uint64_t> unsupported_;  ///< by link type
};

}  // namespace msnip
