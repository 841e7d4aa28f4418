#include "fuzz/samples.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "fuzz/sink.hpp"
#include "fuzz/tape.hpp"

namespace msnip::fuzz {

std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                            std::string_view ending) {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(MSNIP_SOURCE_DIR / folder)) {
    if (entry.is_regular_file() && entry.path().native().ends_with(ending)) {
      paths.push_back(entry.path());
    }
  }
  std::ranges::sort(paths);
  return paths;
}

Buffer read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  return {std::istreambuf_iterator<char>(file), {}};
}

void write_file(const std::filesystem::path& path, Bytes bytes) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << as_text(bytes) << std::flush)) {
    throw std::runtime_error("cannot write " + path.string());
  }
}

std::vector<std::filesystem::path> sample_captures() { return files_in("pcaps", ".pcap"); }

void each_packet(const std::filesystem::path& capture,
                 const std::function<void(const Packet&)>& visit) {
  Sink sink(visit);
  read_captures(std::array{capture.string()}, sink);
}

}  // namespace msnip::fuzz
