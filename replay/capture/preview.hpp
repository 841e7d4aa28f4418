#pragma once

// Opens capture files, and looks into them before they are read.

#include <optional>
#include <string>
#include <string_view>

#include "replay/capture/open_file.hpp"
#include "replay/capture/record_reader.hpp"

namespace msnip {

std::string shown_name(const std::string& path);
/// Throws CaptureError.
[[noreturn]] void refuse_file(const std::string& path, std::string_view cause);
/// Throws CaptureError if the file is no capture.
RecordReader open_records(const std::string& path, FileProgress progress = {});

/// Whether it can be read more than once, as a pipe cannot.
bool can_preview(const std::string& path);

/// Throws CaptureError if the file is no capture. Other trouble waits until the file is read.
std::optional<Time> first_stamp(const std::string& path);

/// Why a file ends before its header does, as the part does that a running capture has just begun.
std::optional<std::string> lacks_header(const std::string& path);

struct FileExtent {
  FrameNumber frames = 0;
  std::optional<Time> last;
};

/// Reads the file as far as it can be read. Throws CaptureError and Interrupted.
FileExtent measure(const std::string& path, FileProgress progress);

}  // namespace msnip
