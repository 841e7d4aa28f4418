#pragma once

#include <stdexcept>

namespace msnip::cli {

/// Why a command cannot run, in one line. It is printed after "msnip: ", and the exit code is 2.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace msnip::cli
