#include "cli/messages/text_lines.hpp"

#include <algorithm>
#include <array>

#include "cli/output/escape.hpp"
#include "src/wire/overloaded.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

std::string number_text(Field field, std::uint32_t number, std::size_t size) {
  if (field == Field::holdtime || field == Field::interval || field == Field::query_interval ||
      field == Field::lifetime) {
    return fmt::format("{} s", number);
  }
  if (field == Field::type) return fmt::format("{0} ({0:#04x})", number);
  constexpr std::array bits{Field::checksum, Field::genid, Field::flags, Field::reserved,
                            Field::unused};
  if (std::ranges::find(bits, field) == bits.end()) return std::to_string(number);
  return fmt::format("0x{:0{}x}", number, 2 * size);
}

/// The time that a field stands for, if it is not simply a number of seconds.
std::optional<Duration> coded_time(Field field, std::uint32_t number, const Decoded& message,
                                   Family family) {
  if (field == Field::reachable_time || field == Field::retransmit_time) {
    return std::chrono::milliseconds(number);
  }
  const bool is_response = field == Field::response_time;
  if (!is_response && field != Field::query_interval) return std::nullopt;
  if (const auto* query = message.as<MembershipQuery>()) {
    return is_response ? query->max_response(family) : query->interval();
  }
  if (const auto* dwr = message.as<Dwr>()) {
    return number * (is_response ? response_unit(dwr->format) : dwr_interval_unit);
  }
  return std::nullopt;
}

class FieldLister final : public FieldVisitor {
 public:
  FieldLister(const Decoded& message, Family family) : message_(message), family_(family) {}

  std::string text;

  void field(const FieldValue& field) override {
    const auto value = std::visit(
        wire::Overloaded{[&](std::uint32_t number) {
                           const auto time = coded_time(field.field, number, message_, family_);
                           return time ? fmt::format("{} (code {})", seconds_text(*time), number)
                                       : number_text(field.field, number, field.size);
                         },
                         [](const Address& address) { return address.to_string(); },
                         [](Bytes bytes) { return hex(bytes); }},
        field.value);
    add(field.offset, fmt::format("{}: {}", name(field.field), value));
  }

  void enter(Field item, std::size_t offset) override {
    add(offset, name(item));
    ++depth_;
  }

  void leave(std::size_t /*end*/) override { --depth_; }

 private:
  void add(std::size_t offset, std::string_view line) {
    text += fmt::format("{:12}  {}{}\n", offset, std::string(2 * depth_, ' '), line);
  }

  const Decoded& message_;
  Family family_;
  std::size_t depth_ = 0;
};

}  // namespace

std::string text_line(const Packet& packet, const Decoded& message, Time start,
                      std::string_view file) {
  const auto seconds = std::chrono::duration<double>(packet.time - start).count();
  return fmt::format("{}{}{:5} {:>11}  {}{} > {}  {}\n", printable(file), file.empty() ? "" : ":",
                     packet.frame, packet.timed ? fmt::format("{:.6f}", seconds) : "-",
                     packet.link == 0 ? "" : fmt::format("[link {}] ", packet.link), packet.source,
                     packet.destination, summary(message));
}

std::string field_lines(const Datagram& datagram, const Decoded& message,
                        const DecodeOptions& options) {
  FieldLister lister(message, datagram.source.family());
  decode(datagram, options, &lister);
  return fmt::format("{:>12}  protocol {}, hop limit {}, {}Router Alert, {}\n{}", "IP",
                     datagram.protocol, datagram.hop_limit, datagram.router_alert ? "" : "no ",
                     counted(datagram.payload.size() + datagram.missing, "byte"), lister.text);
}

}  // namespace msnip::cli
