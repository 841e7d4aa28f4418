#include "replay/capture/preview.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "msnip/replay/capture.hpp"

namespace msnip {

std::string shown_name(const std::string& path) { return path == "-" ? "standard input" : path; }

void refuse_file(const std::string& path, std::string_view cause) {
  throw CaptureError(fmt::format("{}: {}", shown_name(path), cause));
}

RecordReader open_records(const std::string& path, FileProgress progress) {
  try {
    return RecordReader(open_file(path, std::move(progress)), path == "-" ? "FILE" : path);
  } catch (const Unreadable& error) {
    refuse_file(path, error.what());
  }
}

bool can_preview(const std::string& path) {
  std::error_code ignored;
  return path != "-" && !std::filesystem::is_other(path, ignored);
}

std::optional<Time> first_stamp(const std::string& path) {
  if (path != "-" && access(path.c_str(), R_OK) != 0) refuse_file(path, std::strerror(errno));
  if (!can_preview(path)) return std::nullopt;
  try {
    CaptureRecord record;
    if (open_records(path).next(record) && record.timed) return record.time;
    return std::nullopt;
  } catch (const Unreadable&) {
    return std::nullopt;
  } catch (const CaptureLimit&) {
    return std::nullopt;
  }
}

std::optional<std::string> lacks_header(const std::string& path) {
  std::error_code no_regular_file;
  const auto size = std::filesystem::file_size(path, no_regular_file);
  if (path == "-" || no_regular_file) return std::nullopt;
  if (size == 0) return "the file is empty";
  try {
    const RecordReader opened(open_file(path));
    return std::nullopt;
  } catch (const CutShort& cut) {
    return cut.what();
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

FileExtent measure(const std::string& path, FileProgress progress) {
  std::optional<RecordReader> reader;
  std::optional<Time> last;
  const auto extent = [&] { return FileExtent{reader ? reader->frames() : 0, last}; };
  try {
    reader.emplace(open_records(path, std::move(progress)));
    for (CaptureRecord record; reader->next(record);) {
      if (record.timed) last = record.time;
    }
    return extent();
  } catch (const Unreadable&) {
    return extent();
  } catch (const CaptureLimit&) {
    return extent();
  }
}

}  // namespace msnip
