#pragma once

#include <string>

namespace msnip::cli {

/// The branches of _msnip_choices in template/msnip.bash.
std::string completion_places();

}  // namespace msnip::cli
