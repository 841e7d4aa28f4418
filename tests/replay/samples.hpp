#pragma once

// Frames and files, spelled out byte by byte so that they owe nothing to the code under test.

#include <filesystem>
#include <string>
#include <vector>

#include "msnip/replay/capture.hpp"
#include "replay/frames.hpp"
#include "tests/support/values.hpp"

namespace msnip::samples {

// Everything here is in hexadecimal digits, which join with +.
using Hex = std::string;

std::size_t size_of(const Hex& digits);
Hex number(std::uint64_t value, std::size_t size, bool little = false);
Hex repeated(const Hex& digits, std::size_t times);

inline const Hex his = "2400 db86 0079";
inline const Hex macs = "01005e000016 020000000001";
inline constexpr Mac sender = 0x020000000001;

/// From 192.0.2.1 to 224.0.0.22, unless `addresses` are given.
Hex ipv4(unsigned protocol, const Hex& payload, const Hex& options = "", const Hex& place = "0000",
         const Hex& addresses = "c0000201 e0000016");
/// From fe80::1 to ff02::16.
Hex ipv6(unsigned next_header, const Hex& payload);
Hex udp(unsigned port, const Hex& payload);
Hex his_datagram();
Hex his_frame();

/// A little-endian pcap file of one HIS at each of these seconds.
Hex pcap(const std::vector<std::uint32_t>& seconds);

/// Keeps all that it is given.
struct Collector : CaptureSink {
  struct Seen : Packet {
    Hex digits;  ///< of the payload
  };

  void packet(const Packet& packet) override;
  void next_capture() override { ++captures; }

  std::vector<Seen> seen;
  int captures = 1;
};

/// A temporary folder of captures.
class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  [[nodiscard]] std::string path(const std::string& name) const { return root_ / name; }
  std::string write(const std::string& name, Bytes bytes) const;
  std::string write(const std::string& name, const Hex& digits) const;

 private:
  std::filesystem::path root_;
};

struct Reading : Collector, CaptureSummary {
  explicit Reading(const std::vector<std::string>& paths, const CaptureOptions& options = {});
};

/// Reads a file with this content.
Reading read(const Hex& file);

}  // namespace msnip::samples
