#pragma once

// Which files are parts of one capture, and in which order.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// What a file's name says about its place among others.
struct RingName {
  std::string series;                   ///< the same for names that differ only in their numbers
  std::optional<std::uint64_t> serial;  ///< if it is named as dumpcap or tcpdump name the parts

  static RingName of(const std::string& path);
};

struct CaptureFile {
  std::string path;
  RingName name;
  std::optional<Time> first;  ///< the first stamp, if there is one and it could be read ahead
  std::optional<Time> last;   ///< the last stamp, once the file has been read
};

/// Brings the files of each series together, in stamp order. With `one_series`, names are ignored.
void arrange(std::vector<CaptureFile>& files, bool one_series);

enum class Sequel : std::uint8_t {
  unrelated,
  certain,   ///< the next part of a ring buffer
  likely,    ///< only numbered, but its stamps follow on closely
  after_gap  ///< of the same ring buffer, but not the next part
};

/// How `next` stands to the file that was read before it.
Sequel sequel(const CaptureFile& before, const CaptureFile& next);

}  // namespace msnip
