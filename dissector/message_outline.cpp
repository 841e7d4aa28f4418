#include "dissector/message_outline.hpp"

#include <deque>

#include "dissector/fields.hpp"
#include "dissector/value_names.hpp"
#include "msnip/wire/detection.hpp"
#include "src/wire/dwr_layout.hpp"
#include "src/wire/item_text.hpp"
#include "src/wire/text.hpp"

namespace msnip::dissector {
namespace {

/// A label for each whole item of a message, in the order in which a FieldVisitor enters them.
std::deque<std::string> item_labels(const Message& message) {
  std::deque<std::string> labels;
  const auto add = [&](std::string_view noun, const auto& items) {
    for (const auto& item : items) labels.push_back(fmt::format("{}: {}", noun, item_text(item)));
  };
  if (const auto* report = message.as<Report>()) add("Record", report->records);
  if (const auto* map = message.as<RangeMap>()) add("Range", map->ranges);
  if (const auto* dwr = message.as<Dwr>()) add("Item", dwr->items);
  if (const auto* advertisement = message.as<Advertisement>()) {
    for (const DiscoveryOption& option : advertisement->options) {
      labels.push_back(fmt::format("Option: {}", option_name(option.kind)));
      add("Range", option.compact_ranges);
      add("Range", option.fixed_ranges);
    }
  }
  return labels;
}

/// Turns the codec's fields into lines.
class FieldLines : public FieldVisitor {
 public:
  FieldLines(std::vector<Line>& lines, Protocol protocol, const Decoded& message, std::size_t start)
      : lines_(lines),
        protocol_(protocol),
        message_(message),
        start_(start),
        labels_(item_labels(message)) {}

  void field(const FieldValue& value) override {
    const char* field = filter_name(protocol_, value.field);
    if (field == nullptr || value.offset < start_) return;
    std::visit([&](const auto& content) { add(field, content, value); }, value.value);
    if (const auto* number = std::get_if<std::uint32_t>(&value.value)) explain(value, *number);
    if (const auto* bytes = std::get_if<Bytes>(&value.value)) explain(value, *bytes);
  }

  void enter(Field item, std::size_t offset) override {
    std::string label = "Unreadable " + std::string(name(item));
    if (!labels_.empty()) {
      label = std::move(labels_.front());
      labels_.pop_front();
    }
    lines_.push_back({filter_name(protocol_, item), {}, label, depth(), offset});
    open_.push_back(lines_.size() - 1);
  }

  void leave(std::size_t end) override {
    Line& item = lines_.at(open_.back());
    item.size = end - item.offset;
    open_.pop_back();
  }

 private:
  [[nodiscard]] std::size_t depth() const { return 1 + open_.size(); }

  Line& add(std::string field, decltype(Line::value) value, const FieldValue& at) {
    // A filter field holds addresses of one family.
    const auto* address = std::get_if<Address>(&value);
    if (address != nullptr && address->family() == Family::ipv6) field += '6';
    return lines_.emplace_back(
        Line{std::move(field), std::move(value), {}, depth(), at.offset, at.size});
  }

  /// Adds what a number means to its line, which is the last.
  void explain(const FieldValue& value, std::uint32_t number) {
    const auto* dwr = message_.as<Dwr>();
    const auto say = [&](const auto& meaning) {
      lines_.back().text = fmt::format("{} ({})", meaning, number);
    };
    switch (value.field) {
      case Field::type:
        lines_.back().text = fmt::format(
            "{} ({:#04x}, {})", dwr != nullptr ? "DWR" : name(message_.body), number, number);
        break;
      case Field::dwr_type:
        return say(name(message_.body));
      case Field::checksum:
        return add_checksum_status(value);
      case Field::holdtime:
        lines_.back().text = fmt::format("{} s", number);
        if (value.size == 2) add("msnip.holdtime16", number, value).look = Line::Look::hidden;
        break;
      case Field::reserved:
        lines_.back().text = fmt::format("0x{:0{}x}", number, 2 * value.size);
        break;
      case Field::genid:
        return say(fmt::format("{:#06x}", number));
      case Field::option_type:
        option_ = number;
        break;
      case Field::response_time:
        return say(seconds_text(number * response_unit(dwr->format)));
      case Field::query_interval:
        if (dwr != nullptr) say(seconds_text(number * dwr_interval_unit));
        break;
      case Field::flags:
        for (const char* bit : {"dwr.option.s", "dwr.option.i"}) ++add(bit, number, value).depth;
        break;
      default:
        break;
    }
  }

  /// Two of DWR's options hold an address.
  void explain(const FieldValue& value, Bytes data) {
    const auto option = static_cast<DwrOptionNumber>(option_);
    const bool mask = option == DwrOptionNumber::group_mask;
    if (protocol_ != Protocol::dwr || (!mask && option != DwrOptionNumber::unicast_reply)) return;
    for (const Family family : {Family::ipv4, Family::ipv6}) {
      if (data.size() != address_size(family)) continue;
      lines_.back().look = Line::Look::hidden;
      add(mask ? "dwr.mask" : "dwr.reply_to", Address::from_bytes(family, data), value);
    }
  }

  void add_checksum_status(const FieldValue& at) {
    std::uint32_t status = PROTO_CHECKSUM_E_UNVERIFIED;
    if (message_.checksum_status == ChecksumStatus::good) status = PROTO_CHECKSUM_E_GOOD;
    if (message_.checksum_status == ChecksumStatus::bad) status = PROTO_CHECKSUM_E_BAD;
    add(lines_.back().field + ".status", status, at).look = Line::Look::generated;
  }

  std::vector<Line>& lines_;
  Protocol protocol_;
  const Decoded& message_;
  std::size_t start_;
  std::deque<std::string> labels_;
  std::vector<std::size_t> open_;  ///< the lines of the items that have been entered
  std::uint32_t option_ = 0;       ///< the type of the latest option
};

/// Gives each Operation option of an ND Advertisement a tree, and leaves the rest to Wireshark.
class OperationLines : public FieldVisitor {
 public:
  OperationLines(std::vector<Line>& lines, std::uint32_t type) : lines_(lines), type_(type) {}

  void field(const FieldValue& value) override {
    const auto* number = std::get_if<std::uint32_t>(&value.value);
    if (value.field == Field::option_type && *number == type_) {
      root_ = lines_.size();
      lines_.push_back({filter_name(Protocol::nd),
                        {},
                        fmt::format("{}, Operation option", title(Protocol::nd)),
                        0,
                        value.offset});
    }
    if (!root_) return;
    Line& line = lines_.emplace_back(
        Line{filter_name(Protocol::nd, value.field), {}, {}, 1, value.offset, value.size});
    std::visit([&](const auto& content) { line.value = content; }, value.value);
  }

  void enter(Field /*item*/, std::size_t /*offset*/) override {}

  void leave(std::size_t end) override {
    if (root_) lines_.at(*root_).size = end - lines_.at(*root_).offset;
    root_.reset();
  }

 private:
  std::vector<Line>& lines_;
  std::uint32_t type_;
  std::optional<std::size_t> root_;
};

void add_flaws(std::vector<Line>& lines, const std::string& protocol, const Decoded& message,
               std::size_t size) {
  if (message.checksum_status == ChecksumStatus::bad) {
    lines.push_back({.depth = 1,
                     .expert = expert_kind(protocol + ".bad_checksum"),
                     .expert_text = "Bad checksum"});
  }
  if (const auto& fault = message.fault) {
    const bool cut = fault->cause == Fault::Cause::cut;
    lines.push_back({.depth = 1,
                     .offset = fault->offset,
                     .size = size - fault->offset,
                     .expert = expert_kind(protocol + (cut ? ".cut" : ".malformed")),
                     .expert_text = "Decoding stops: " + describe(*fault)});
  }
}

}  // namespace

Outline outline_message(const Datagram& datagram, const DecodeOptions& options,
                        Revisions detected) {
  Outline outline;
  const Protocol protocol = classify(datagram, options.code_points);
  const Decoded message = decode(datagram, options).value();
  const std::string root = filter_name(protocol);
  if (protocol == Protocol::nd) {
    OperationLines visitor(outline.lines, options.code_points.nd_operation_option);
    decode(datagram, options, &visitor);
    if (outline.lines.empty()) return outline;
  } else {
    // Wireshark has shown the UDP header.
    const std::size_t size = datagram.payload.size();
    const std::size_t start = datagram.protocol == ip_protocol::udp ? wire::udp_header_size : 0;
    outline.lines.push_back({root,
                             {},
                             fmt::format("{}, {}", title(protocol), name(message.body)),
                             0,
                             start,
                             size - start});
    FieldLines visitor(outline.lines, protocol, message, start);
    decode(datagram, options, &visitor);
    add_flaws(outline.lines, root, message, size);
    outline.info = summary(message);
  }

  if (protocol != Protocol::mrd) {
    const Revisions layout = layout_of(datagram, message);
    const Revisions fitting = layout.overlaps(detected) ? layout & detected : layout;
    outline.lines.push_back(
        {root + ".revision", fitting.to_string(), {}, 1, 0, 0, Line::Look::generated});
  }
  outline.counts.push_back(
      {Count::Of::messages_by_node, datagram.source.to_string(), std::string(name(message.body))});
  return outline;
}

}  // namespace msnip::dissector
