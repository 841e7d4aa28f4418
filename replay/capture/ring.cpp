#include "replay/capture/ring.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <string_view>

namespace msnip {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

std::string_view without_compression_suffix(std::string_view name) {
  for (const std::string_view suffix : {".gz", ".zst", ".lz4", ".xz", ".bz2"}) {
    if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
  }
  return name;
}

/// Removes the digits that `text` ends with, and returns them.
std::string_view take_final_digits(std::string_view& text) {
  const std::string_view digits = text.substr(text.find_last_not_of(decimal_digits) + 1);
  text.remove_suffix(digits.size());
  return digits;
}

std::uint64_t serial_from(std::string_view digits) {
  std::uint64_t serial = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), serial);
  return serial;
}

/// Such as x_00001_20260101120000.pcapng; newer versions can put the time first.
std::optional<RingName> dumpcap_name(std::string_view name) {
  constexpr std::size_t time_digits = 14;
  const bool bare = !name.empty() && decimal_digits.find(name.back()) != std::string_view::npos;
  std::string_view stem = bare ? name : name.substr(0, name.rfind('.'));
  std::string_view time = take_final_digits(stem);
  if (!stem.ends_with('_')) return std::nullopt;
  stem.remove_suffix(1);
  std::string_view serial = take_final_digits(stem);
  if (serial.size() == time_digits) std::swap(serial, time);
  if (time.size() != time_digits || serial.size() < 5) return std::nullopt;
  return RingName{std::string(stem), serial_from(serial)};
}

/// Such as x.pcap1.
std::optional<RingName> tcpdump_name(std::string_view name) {
  const std::string_view serial = take_final_digits(name);
  if (serial.empty() || !(name.ends_with("cap") || name.ends_with(".pcapng"))) return std::nullopt;
  return RingName{std::string(name), serial_from(serial)};
}

std::string without_digits(std::string name) {
  std::erase_if(name, [](char c) { return decimal_digits.find(c) != std::string_view::npos; });
  return name;
}

/// Without -W, tcpdump leaves the first part's name as it was given.
void adopt_unnumbered_first_parts(std::vector<CaptureFile>& files) {
  std::map<std::string_view, CaptureFile*> unnumbered;
  for (CaptureFile& file : files) {
    if (!file.name.serial) unnumbered[without_compression_suffix(file.path)] = &file;
  }
  for (const CaptureFile& file : files) {
    const auto first = file.name.serial ? unnumbered.find(file.name.series) : unnumbered.end();
    if (first != unnumbered.end()) first->second->name = {file.name.series, 0};
  }
}

void sort_by_stamp(std::vector<CaptureFile>& series) {
  std::ranges::stable_sort(series, {}, [](const CaptureFile& file) { return file.name.serial; });
  // A file without a stamp stays behind the one that it follows by name.
  std::multimap<Time, CaptureFile> by_stamp;
  Time stamp;
  for (CaptureFile& file : series) {
    stamp = file.first.value_or(stamp);
    by_stamp.emplace(stamp, std::move(file));
  }
  series.clear();
  for (auto& entry : by_stamp) series.push_back(std::move(entry.second));
}

}  // namespace

RingName RingName::of(const std::string& path) {
  const std::string_view name = without_compression_suffix(path);
  if (const auto part = dumpcap_name(name)) return *part;
  if (const auto part = tcpdump_name(name)) return *part;
  // Numbered folders hold different runs, so their digits stay.
  const std::size_t base = name.rfind('/') + 1;
  return {std::string(name.substr(0, base)) + '\0' +
          without_digits(std::string(name.substr(base)))};
}

void arrange(std::vector<CaptureFile>& files, bool one_series) {
  adopt_unnumbered_first_parts(files);
  std::map<std::string, std::size_t> places;
  std::vector<std::vector<CaptureFile>> all_series;
  for (CaptureFile& file : files) {
    const auto [place, added] =
        places.try_emplace(one_series ? "" : file.name.series, all_series.size());
    if (added) all_series.emplace_back();
    all_series[place->second].push_back(std::move(file));
  }
  files.clear();
  for (std::vector<CaptureFile>& series : all_series) {
    sort_by_stamp(series);
    std::ranges::move(series, std::back_inserter(files));
  }
}

Sequel sequel(const CaptureFile& before, const CaptureFile& next) {
  constexpr Duration disorder = std::chrono::seconds(1);
  constexpr Duration longest_gap = std::chrono::seconds(60);
  if (before.name.series != next.name.series) return Sequel::unrelated;
  const bool stamped = before.last && next.first;
  const Duration gap = stamped ? *next.first - *before.last : Duration();

  if (before.name.serial && next.name.serial) {
    // tcpdump -W starts again at 0.
    const bool wrapped = *next.name.serial == 0 && *before.name.serial != 0;
    const bool consecutive = wrapped || *next.name.serial == *before.name.serial + 1;
    return consecutive && gap >= -disorder ? Sequel::certain : Sequel::after_gap;
  }
  const bool follows = stamped && next.first > before.first && gap >= Duration();
  return follows && gap <= longest_gap ? Sequel::likely : Sequel::unrelated;
}

}  // namespace msnip
