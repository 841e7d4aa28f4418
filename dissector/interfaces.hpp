#pragma once

#include <map>
#include <string>
#include <vector>

#include "dissector/wireshark.hpp"

namespace msnip::dissector {

/// Tells the interfaces of a capture apart as `msnip check` does. An id holds only within a pcapng
/// section. A name is one interface in every section, but twice in one section it is two.
class Interfaces {
 public:
  /// The interface of the next frame of the first pass, by a name that is unique in the file.
  const std::string& of(const packet_info* pinfo);

 private:
  void begin_section(const packet_info* pinfo, unsigned section);
  /// Null if it has none, or has not been described yet.
  [[nodiscard]] const char* given_name(const packet_info* pinfo, unsigned id) const;

  unsigned section_ = 0;
  unsigned earlier_ = 0;            ///< the interfaces of the sections before
  std::vector<std::string> names_;  ///< by id, in this section
  std::map<std::string, unsigned> uses_;
};

}  // namespace msnip::dissector
