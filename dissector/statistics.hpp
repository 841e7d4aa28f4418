#pragma once

// `tshark -z msnip,tree`, and Statistics > MSNIP.

#include <string>

#include "dissector/wireshark.hpp"

namespace msnip::dissector {

/// One more of something, at the third level of the tree.
struct Count {
  enum class Of : std::uint8_t { messages_by_node, findings_by_rule, excuses_by_rule };

  Of of;
  std::string branch;
  std::string leaf;
};

void register_statistics();

void tap(const Count& count, packet_info* pinfo);

}  // namespace msnip::dissector
