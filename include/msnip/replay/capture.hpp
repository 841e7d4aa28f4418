#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "msnip/wire/code_points.hpp"
#include "msnip/wire/datagram.hpp"

namespace msnip {

/// A file is missing, empty or no capture. The text names the file and the cause, in one line.
class CaptureError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Takes what a capture holds.
class CaptureSink {
 public:
  virtual ~CaptureSink() = default;
  /// Every IP datagram, out of its tunnels and reassembled, in file order. Its bytes last until
  /// the call returns.
  virtual void packet(const Packet& packet) = 0;
  /// The next file is not a continuation of the one before.
  virtual void next_capture() {}
  /// Called now and then. Returning false ends the reading.
  virtual bool progress(std::uint64_t /*bytes_read*/) { return true; }
  /// One link has turned out to show as several. A sink that forgets all it was given, and returns
  /// true, is given the captures again with those links joined.
  virtual bool start_over() { return false; }
};

struct CaptureOptions {
  /// Whether the files are parts of one capture. Unset, their names and stamps decide.
  std::optional<bool> ring;
  /// Whether all links, of all the files, are one. Unset, the traffic decides which are.
  std::optional<bool> join;
  /// Each lists links that are one, by their names in CaptureSummary::links.
  std::vector<std::vector<std::string>> same_links;
  /// For reading the traffic that shows which links are one.
  CodePoints code_points;
};

struct CaptureSummary {
  struct File {
    std::string name;
    FrameNumber first_frame = 1;  ///< frames count on from one file to the next
  };

  std::uint64_t packets = 0;  ///< packet records
  std::uint64_t dropped = 0;  ///< reported lost, or cut before they showed what they carry
  std::vector<File> files;
  std::vector<std::string> links;  ///< a name for each LinkId, such as "eth0, VLAN 10"
  std::vector<std::string> warnings;
  std::optional<std::string> limit;  ///< the limit that ended the reading, if one did
  /// A file is mangled or failed its checksum, so packets may have come out wrong. `limit` names
  /// it.
  bool corrupt = false;
  /// Why the capture must not pass although no limit was reached: it has signalling that could not
  /// be read, a link in parts that could not be joined, or damage. The warnings say more.
  std::optional<std::string> unjudged;
};

/// Reads pcap and pcapng files, compressed or not; "-" is standard input. A damaged file is read
/// up to the damage, with a warning. Throws CaptureError.
CaptureSummary read_captures(std::span<const std::string> paths, CaptureSink& sink,
                             const CaptureOptions& options = {});

}  // namespace msnip
