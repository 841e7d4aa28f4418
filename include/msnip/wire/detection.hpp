#pragma once

#include "msnip/wire/codec.hpp"

namespace msnip {

/// The revisions whose layout a message has. An 8-byte IPv4 HIS has that of all MSNIP revisions.
Revisions layout_of(const Datagram& datagram, const Decoded& message);

/// Narrows down the revisions spoken on one link, in one IP family.
class Detection {
 public:
  explicit Detection(Revisions allowed = revisions::all) : allowed_(allowed), fitting_(allowed) {}

  void learn(const Datagram& datagram, const Decoded& message);

  /// The MSNIP and DWR revisions that fit all traffic so far, for DecodeOptions::likely. Where
  /// nodes contradict each other, it is all that any of them might speak.
  [[nodiscard]] Revisions revisions() const { return fitting_; }

 private:
  Revisions allowed_;
  Revisions by_layout_ = revisions::all;
  Revisions by_hints_ = revisions::all;
  Revisions fitting_;
};

}  // namespace msnip
