#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <string>

#include "replay/capture/input.hpp"

namespace msnip {

/// Hears how many more bytes have been read. Returning false throws Interrupted.
using FileProgress = std::function<bool(std::uint64_t)>;

/// Whoever watched the progress wants no more.
class Interrupted : public std::exception {};

/// A file or a pipe; "-" is standard input. Throws Unreadable.
Input open_file(const std::string& path, FileProgress progress = {});

}  // namespace msnip
