#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "msnip/wire/codec.hpp"

namespace msnip::conformance {

/// Looks for MSNIP under code points other than the ones that are set.
class CodePointHints {
 public:
  /// Takes IGMP and ICMPv6 datagrams that were not understood.
  void consider(const Datagram& datagram, const CodePoints& code_points);
  [[nodiscard]] std::vector<std::string> texts() const;

 private:
  std::map<std::pair<const CodePoint*, std::uint8_t>, std::uint64_t> counts_;
};

}  // namespace msnip::conformance
