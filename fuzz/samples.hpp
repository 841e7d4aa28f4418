#pragma once

// The project's own files, which seeds are made from.

#include <filesystem>
#include <functional>
#include <string_view>
#include <vector>

#include "fuzz/harness.hpp"
#include "msnip/wire/datagram.hpp"

namespace msnip::fuzz {

/// The files in and below a folder of the repository whose names end like this, in order.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                            std::string_view ending = "");
Buffer read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, Bytes bytes);

std::vector<std::filesystem::path> sample_captures();
void each_packet(const std::filesystem::path& capture,
                 const std::function<void(const Packet&)>& visit);

}  // namespace msnip::fuzz
