#include "conformance/msnip/code_point_hints.hpp"

#include <algorithm>

#include "src/wire/groups.hpp"
#include "src/wire/known.hpp"
#include "src/wire/text.hpp"

namespace msnip::conformance {
namespace {

bool is_convincing(const Decoded& message) {
  if (message.fault || message.checksum_status != ChecksumStatus::good) return false;
  if (const auto* his = message.as<His>()) return his->holdtime > 1 && message.trailing.size() <= 2;
  const auto* report = message.as<Report>();
  return report != nullptr && !report->records.empty() && message.trailing.empty() &&
         std::ranges::all_of(report->records, is_usable);
}

}  // namespace

void CodePointHints::consider(const Datagram& datagram, const CodePoints& code_points) {
  const Family family = datagram.source.family();
  const bool to_routers = datagram.destination == groups::filter_routers(family);
  if (datagram.payload.empty() || (datagram.destination.is_multicast() && !to_routers)) return;

  const bool ipv4 = family == Family::ipv4;
  const auto his = ipv4 ? &CodePoints::igmp_his : &CodePoints::icmpv6_his;
  const auto report = ipv4 ? &CodePoints::igmp_report : &CodePoints::icmpv6_report;
  const auto member = to_routers ? his : report;
  const std::uint8_t type = datagram.payload.front();
  if (code_points.*member == type) return;

  DecodeOptions options{code_points};
  options.code_points.*his = options.code_points.*report = 0xffff;
  options.code_points.*member = type;
  const auto message = decode(datagram, options);
  if (!message || !is_convincing(*message)) return;
  ++counts_[{&*std::ranges::find(code_point_table(), member, &CodePoint::member), type}];
}

std::vector<std::string> CodePointHints::texts() const {
  std::vector<std::string> texts;
  for (const auto& [key, count] : counts_) {
    const auto& [point, type] = key;
    texts.push_back(fmt::format("{} of type {} ({:#04x}) would read as MSNIP with --{} {}",
                                counted(count, "message"), type, type, point->name, type));
  }
  return texts;
}

}  // namespace msnip::conformance
