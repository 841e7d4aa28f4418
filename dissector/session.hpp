#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "dissector/analysis.hpp"
#include "dissector/interfaces.hpp"
#include "dissector/preferences.hpp"
#include "dissector/wireshark.hpp"
#include "msnip/wire/detection.hpp"
#include "replay/link/frame_decoder.hpp"

namespace msnip::dissector {

/// What the first pass learned of a frame that holds a message.
struct Sighting {
  Protocol protocol = Protocol::other;
  Revisions likely = revisions::all;    ///< on its link, before it
  Revisions detected = revisions::all;  ///< and after it
  bool judged = false;
};

/// All that is known of the open capture. Only the first pass changes it.
///
/// Datagrams are found by the code that `msnip check` uses, not by Wireshark, so that the two
/// agree on links, tunnels and fragments, and no protocol tree is needed.
class Session : private CaptureSink {
 public:
  explicit Session(Preferences preferences);

  /// Takes the next frame of the first pass.
  void read(const packet_info* pinfo);
  /// True if that changed what is said of frames that were read before.
  bool end_pass();
  /// Ends the capture. If it had only one pass, this is what came too late to be shown.
  Tally close();

  [[nodiscard]] const Preferences& preferences() const { return preferences_; }
  [[nodiscard]] Sighting sighting(std::uint32_t number) const;
  /// Null if the frame's message is judged in full, or the analysis is off.
  [[nodiscard]] const char* why_unjudged(std::uint32_t number) const;
  /// Null if there are none.
  [[nodiscard]] const FrameNotes* notes(std::uint32_t number) const;
  /// Wireshark's number for a frame that the checker names; nothing if it is not shown.
  [[nodiscard]] std::optional<std::uint32_t> number_of(FrameNumber frame) const;

 private:
  void packet(const Packet& packet) override;
  [[nodiscard]] FrameNumber frame_of(std::uint32_t number) const;

  Preferences preferences_;
  Interfaces interfaces_;
  FrameDecoder decoder_{*this};
  Joining* joining_;
  std::optional<Analysis> analysis_;
  std::map<std::pair<LinkId, Family>, Detection> detections_;
  std::unordered_map<FrameNumber, Sighting> sightings_;
  /// The place in the file of each frame number. A read filter makes the two differ.
  std::vector<std::uint32_t> frames_;
  std::uint64_t dropped_ = 0;
  bool past_limit_ = false;
  bool pass_ended_ = false;
  bool split_ = false;  ///< answers are on other links than their questions
};

}  // namespace msnip::dissector
