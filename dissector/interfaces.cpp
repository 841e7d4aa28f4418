#include "dissector/interfaces.hpp"

#include <epan/epan.h>
#include <fmt/format.h>
#include <wiretap/wtap.h>

#include <string_view>

namespace msnip::dissector {
namespace {

/// Wireshark 4.0 knows no sections here, and counts the interfaces through the whole file.
const char* ask(auto question, const epan_t* capture, unsigned section, unsigned earlier,
                unsigned id) {
  if constexpr (requires { question(capture, id, section); }) {
    return question(capture, id, section);
  } else {
    return question(capture, earlier + id);
  }
}

}  // namespace

const std::string& Interfaces::of(const packet_info* pinfo) {
  const wtap_rec& record = *pinfo->rec;
  const auto has = [&](unsigned flag) { return (record.presence_flags & flag) != 0; };
  if (has(WTAP_HAS_SECTION_NUMBER) && record.section_number != section_)
    begin_section(pinfo, record.section_number);
  const unsigned id = has(WTAP_HAS_INTERFACE_ID) ? record.rec_header.packet_header.interface_id : 0;

  // Idle interfaces are listed too, since they count when the next section begins.
  for (;;) {
    const auto next = static_cast<unsigned>(names_.size());
    const char* given = given_name(pinfo, next);
    if (given == nullptr && next > id) return names_[id];
    std::string name = given != nullptr ? given : fmt::format("interface {}", next);
    if (const unsigned uses = ++uses_[name]; uses > 1) name += fmt::format(" ({})", uses);
    names_.push_back(std::move(name));
  }
}

void Interfaces::begin_section(const packet_info* pinfo, unsigned section) {
  // When a file is dissected again, Wireshark 4.0 lists the interfaces of later sections from the
  // start. So the count from the first reading is kept, under the section's first stamp.
  static std::map<std::pair<unsigned, Time>, unsigned> counts;
  const unsigned count = earlier_ + static_cast<unsigned>(names_.size());
  earlier_ = counts.try_emplace({section, time_of(pinfo->abs_ts)}, count).first->second;
  section_ = section;
  names_.clear();
  uses_.clear();
}

const char* Interfaces::given_name(const packet_info* pinfo, unsigned id) const {
  const char* name = ask(epan_get_interface_name, pinfo->epan, section_, earlier_, id);
  if (name == nullptr || name == std::string_view("unknown")) return nullptr;
  // For want of a name, Wireshark gives the description.
  return name != ask(epan_get_interface_description, pinfo->epan, section_, earlier_, id) ? name
                                                                                          : nullptr;
}

}  // namespace msnip::dissector
