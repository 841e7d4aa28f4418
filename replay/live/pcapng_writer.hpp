#pragma once

#include <cstdio>
#include <memory>
#include <string>

#include "replay/frames.hpp"
#include "replay/link/frame.hpp"

namespace msnip::live {

/// Writes the frames of several interfaces to one file, which libpcap cannot. Each block reaches
/// the file at once. Whatever fails throws CaptureError.
class PcapngWriter {
 public:
  explicit PcapngWriter(const std::string& path);

  /// Interfaces count from 0, in the order in which they are added.
  void add_interface(const std::string& name, std::uint16_t link_type);
  void write(std::size_t interface, const CapturedFrame& frame);

 private:
  void write_block(std::uint32_t type, const FrameBytes& body);
  [[noreturn]] void fail() const;

  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace msnip::live
