#pragma once

#include <memory>
#include <string>

#include "replay/frames.hpp"

struct pcap_dumper;

namespace msnip {

/// Writes Ethernet frames to a pcap file. To show several links in it, give each its own
/// Framing::vlan. Whatever fails throws CaptureError, which names the file and the cause.
class CaptureWriter {
 public:
  /// Replaces the file; "-" is standard output.
  explicit CaptureWriter(const std::string& path);

  /// `cut` counts bytes that followed on the wire, as if a snap length had left them out.
  void write(Time time, Bytes frame, std::size_t cut = 0);
  /// Writes the datagram's frame, or all its fragments.
  void write(Time time, const Outgoing& datagram, const Framing& framing = {});
  /// Call it at the end, since the destructor cannot report a full disk.
  void flush();

 private:
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name_;
  std::unique_ptr<pcap_dumper, void (*)(pcap_dumper*)> dumper_;
};

}  // namespace msnip
