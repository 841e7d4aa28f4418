#include <array>
#include <vector>

#include "msnip/wire/codec.hpp"
#include "src/wire/filter_names.hpp"
#include "src/wire/item_text.hpp"
#include "src/wire/overloaded.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

/// The comma-separated parts of a summary.
class Parts {
 public:
  explicit Parts(const Decoded& message) : message_(message) {}

  template <class... Args>
  void add(fmt::format_string<Args...> format, Args&&... args) {
    text_.append(text_.empty() ? "" : ", ")
        .append(fmt::format(format, std::forward<Args>(args)...));
  }

  /// Adds the part only if the message was long enough to hold `field`.
  template <class... Args>
  void add(Field field, fmt::format_string<Args...> format, Args&&... args) {
    if (message_.has(field)) add(format, std::forward<Args>(args)...);
  }

  /// Describes the first few items, and counts the rest.
  void each(const auto& items, const auto& describe_item) {
    constexpr std::size_t most = 8;
    std::size_t done = 0;
    for (const auto& item : items) {
      if (done++ == most) return add("{} more", items.size() - most);
      describe_item(item);
    }
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  const Decoded& message_;
  std::string text_;
};

void list_ranges(Parts& parts, const auto& ranges) {
  parts.each(ranges, [&](const Range& range) { parts.add("{}", item_text(range)); });
}

void tell(Parts& parts, const His& his) {
  parts.add(Field::holdtime, "holdtime {} s", his.holdtime);
  parts.add(Field::genid, "GenID {:#06x}", his.genid.value_or(0));
}

void tell(Parts& parts, const Report& report) {
  if (report.count == 0) parts.add("no records");
  parts.each(report.records, [&](const Record& record) { parts.add("{}", item_text(record)); });
  parts.add(Field::holdtime, "holdtime {} s", report.holdtime.value_or(0));
}

void tell(Parts& parts, const RangeMap& map) {
  if (map.count == 0) parts.add("no ranges");
  list_ranges(parts, map.ranges);
  parts.add(Field::holdtime, "holdtime {} s", map.holdtime);
}

void tell(Parts& parts, const Advertisement& advertisement) {
  parts.add(Field::interval, "interval {} s", advertisement.interval);
  parts.each(advertisement.options, [&](const DiscoveryOption& option) {
    if (option.kind == DiscoveryOption::Kind::operation) parts.add("MSNIP");
    list_ranges(parts, option.compact_ranges);
    list_ranges(parts, option.fixed_ranges);
  });
}

void tell(Parts& parts, const NdAdvertisement& advertisement) {
  parts.add(Field::lifetime, "lifetime {} s", advertisement.lifetime);
  for (const NdOption& option : advertisement.options) {
    if (option.operation) return parts.add("MSNIP");
  }
}

void tell(Parts& parts, const Dwr& dwr) {
  parts.each(dwr.items, [&](const DwrItem& item) { parts.add("{}", item_text(item)); });
  if (dwr.type != DwrType::query) return;
  parts.add(Field::response_time, "response {}",
            seconds_text(dwr.response_time * response_unit(dwr.format)));
  parts.add(Field::query_interval, "interval {}",
            seconds_text(dwr.query_interval * dwr_interval_unit));
  parts.add(Field::robustness, "robustness {}", dwr.robustness);
  parts.add(Field::priority, "priority {}", dwr.priority);
}

void tell(Parts& parts, const MembershipQuery& query) {
  parts.add(Field::group, "{}", query.group.is_unspecified() ? "general" : query.group.to_string());
  parts.each(query.sources, [&](const Address& source) { parts.add("from {}", source); });
  parts.add(Field::group, "response {}", seconds_text(query.max_response(query.group.family())));
  if (query.interval_code != 0) parts.add("interval {}", seconds_text(query.interval()));
  if (query.robustness() != 0) parts.add("robustness {}", query.robustness());
}

void tell(Parts& parts, const GroupMessage& message) {
  parts.add(Field::group, "{}", message.group);
}

void tell(Parts& parts, const FilterReport& report) {
  parts.each(report.records, [&](const FilterRecord& record) {
    parts.add("{} {}", name(record.type), record.group);
    parts.each(record.sources, [&](const Address& source) { parts.add("from {}", source); });
  });
}

void tell(Parts& parts, const PimJoinPrune& message) {
  parts.each(message.groups, [&](const PimGroup& group) {
    const auto list = [&](std::string_view verb, const List<PimSource>& sources) {
      parts.each(sources, [&](const PimSource& source) {
        parts.add("{} ({}, {}){}", verb, source.address, group.group,
                  source.is_channel() ? "" : " on the shared tree");
      });
    };
    list("join", group.joins);
    list("prune", group.prunes);
  });
  parts.add(Field::holdtime, "holdtime {} s", message.holdtime);
}

void tell(Parts& parts, const PimOther& message) {
  parts.add(Field::type, "type {}", message.type & 0x0fU);
}

/// Solicitations, Terminations and Hellos have nothing to add to their name.
void tell(Parts& /*parts*/, const auto& /*message*/) {}

}  // namespace

std::string_view name(const Body& body) {
  if (const auto* dwr = std::get_if<Dwr>(&body)) {
    constexpr auto names = std::to_array<std::string_view>(
        {"DWR Query", "DWR Report", "DWR Leave", "DWR Non-authoritative Leave"});
    const auto type = static_cast<std::size_t>(dwr->type);
    if (type < names.size()) return names.at(type);
  }
  const auto* group_message = std::get_if<GroupMessage>(&body);
  if (group_message != nullptr && group_message->kind == GroupMessage::Kind::leave) return "Leave";

  constexpr auto names = std::to_array<std::string_view>(
      {"HIS", "Report", "Range Map", "Advertisement", "Solicitation", "Termination",
       "ND Advertisement", "DWR message", "Query", "Membership", "Membership", "PIM Hello",
       "PIM Join/Prune", "PIM"});
  static_assert(names.size() == std::variant_size_v<Body>);
  return names.at(body.index());
}

std::string describe(const Fault& fault) {
  constexpr auto causes = std::to_array({"too short for", "cut by the capture before", "invalid"});
  return fmt::format("{} {} at offset {}", causes.at(static_cast<std::size_t>(fault.cause)),
                     fault.field == Field::trailing ? "its end" : name(fault.field), fault.offset);
}

std::string summary(const Decoded& message) {
  Parts parts(message);
  std::visit([&](const auto& body) { tell(parts, body); }, message.body);
  std::string text(name(message.body));
  if (!parts.text().empty()) text.append(": ").append(parts.text());
  if (message.fault) text += fmt::format(" [{}]", describe(*message.fault));
  if (message.checksum_status == ChecksumStatus::bad) text += " [bad checksum]";
  return text;
}

}  // namespace msnip
