// Which of the msg.* rules MSNIP's messages have to meet.

#include "conformance/message/rules.hpp"
#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "src/wire/groups.hpp"

namespace msnip::conformance {
namespace {

class FormatRules : SourceRules {
 public:
  explicit FormatRules(World& capture) : SourceRules(capture) {
    world.on(Protocol::msnip).connect<&FormatRules::on_message>(this);
    sources.any_report.connect<&FormatRules::on_report>(this);
  }

 private:
  void on_message(const Seen& seen) {
    const Packet& packet = seen.packet;
    const bool report = seen.message.as<Report>() != nullptr;
    const auto* map = seen.message.as<RangeMap>();
    message_.source(seen,
                    report && seen.link.family == Family::ipv6 && !packet.source.is_unspecified());
    const bool to_routers = map != nullptr &&
                            packet.destination == groups::filter_routers(Family::ipv4) &&
                            seen.link.revisions().overlaps(revisions::map_to_routers);
    message_.destination(seen, report ? is_unicast(packet.destination) : to_routers);
    message_.hop_limit(seen);
    message_.router_alert(seen);
    if (!message_.checksum(seen)) return;
    message_.length(seen);
    message_.trailing_bytes(seen);
    if (report || !seen.message.has(Field::reserved)) return;
    message_.reserved(seen,
                      map != nullptr ? reserved_in(map->ranges) : seen.message.as<His>()->reserved);
  }

  void on_report(const ReportSeen& seen) {
    if (seen.message.checksum_status == ChecksumStatus::bad || !seen.message.has(Field::reserved)) {
      return;
    }
    message_.reserved(seen, seen.report.reserved | reserved_in(seen.records));
  }

  static std::uint32_t reserved_in(const auto& items) {
    std::uint32_t bits = 0;
    for (const auto& item : items) bits |= item.reserved;
    return bits;
  }

  MessageRules& message_ = world.part<MessageRules>();
};

}  // namespace

void add_format_rules(World& world) { world.part<FormatRules>(); }

}  // namespace msnip::conformance
