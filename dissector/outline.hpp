#pragma once

#include <string>
#include <variant>
#include <vector>

#include "dissector/statistics.hpp"
#include "dissector/wireshark.hpp"

namespace msnip::dissector {

/// One line of the packet details.
struct Line {
  enum class Look : std::uint8_t { plain, generated, hidden };

  std::string field;  ///< a filter name; empty for expert info that stands alone
  std::variant<std::monostate, std::uint32_t, Address, Bytes, std::string, Duration> value;
  std::string text;  ///< shown in place of the value or, if there is none, of the whole line
  std::size_t depth = 0;
  std::size_t offset = 0;
  std::size_t size = 0;
  Look look = Look::plain;
  expert_field* expert = nullptr;
  std::string expert_text;
};

/// Everything that the plugin has to say of one message or frame.
struct Outline {
  std::vector<Line> lines;  ///< each is under the last one before it that is less deep
  std::vector<Count> counts;
  std::string info;  ///< for the Info column
};

void register_subtrees();

/// Adds the lines to the tree, and the counts to the statistics. Wireshark may throw from here, so
/// the outline must not be on the stack.
void draw(const Outline& outline, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree);

}  // namespace msnip::dissector
