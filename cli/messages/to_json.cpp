#include <fmt/format.h>

#include "cli/messages/json_lines.hpp"
#include "cli/messages/message_keys.hpp"
#include "cli/output/json_writer.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

class KeyWriter {
 public:
  static constexpr bool reading = false;

  explicit KeyWriter(JsonWriter& json) : json_(json) {}

  void field(std::string_view key, const auto& value) { json_.member(key, value); }
  void required(std::string_view key, const auto& value) { field(key, value); }

  void unusual(std::string_view key, std::unsigned_integral auto value) {
    if (value != decltype(value){}) field(key, value);
  }
  void unusual(std::string_view key, Bytes bytes) {
    if (!bytes.empty()) field(key, hex(bytes));
  }

  void nullable(std::string_view key, const auto& value) {
    if (value) return field(key, *value);
    json_.key(key).null();
  }

  /// Without `usual`, it is a length that decoding cannot find wrong in an item that it keeps.
  void derived(std::string_view key, const auto& value, std::optional<std::size_t> usual = {}) {
    if (value && usual && *value != *usual) field(key, *value);
  }

  void named(std::string_view key, auto value, Names names) {
    const auto number = static_cast<std::size_t>(value);
    if (number >= names.size() || std::data(names)[number].empty()) return field(key, number);
    field(key, std::data(names)[number]);
  }
  void one_of(std::string_view key, auto value, Names names) { named(key, value, names); }

  void list(std::string_view key, const List<Address>& addresses) {
    json_.key(key).array(addresses);
  }
  template <class T>
  void list(std::string_view key, const List<T>& items) {
    json_.key(key).objects(items, [&](T item) { keys(*this, item); });
  }

 private:
  JsonWriter& json_;
};

bool encodes_to(const Message& message, const Packet& packet, const CodePoints& code_points) {
  // The lines leave a UDP length for encoding to work out.
  Message bare = message;
  if (auto* dwr = std::get_if<Dwr>(&bare.body)) dwr->udp_length.reset();
  try {
    return std::ranges::equal(encode(bare, packet, code_points).payload, packet.payload);
  } catch (const std::invalid_argument&) {
    return false;
  }
}

/// The fields if they give the same bytes again, and otherwise the bytes.
void write_payload(KeyWriter& io, const Packet& packet, const Decoded& decoded,
                   const CodePoints& code_points) {
  Message message{decoded.body, std::nullopt, decoded.trailing};
  bool faithful = packet.missing == 0 && encodes_to(message, packet, code_points);
  if (!faithful && packet.missing == 0) {
    message.checksum = decoded.checksum;
    faithful = encodes_to(message, packet, code_points);
  }
  if (faithful) {
    std::visit([&](auto& body) { keys(io, body); }, message.body);
    io.unusual("trailing", message.trailing);
    io.field("checksum", message.checksum);
  } else {
    io.field("ip_protocol", packet.protocol);
    io.field("raw", hex(packet.payload));
    io.unusual("missing", packet.missing);
  }
}

std::string mac_text(Mac mac) {
  auto text = fmt::format("{:012x}", mac);
  for (std::size_t at = 10; at > 0; at -= 2) text.insert(at, 1, ':');
  return text;
}

}  // namespace

std::string json_line(const Packet& packet, const Decoded& message, const CodePoints& code_points,
                      std::string_view file) {
  JsonWriter json;
  KeyWriter io(json);
  json.object([&] {
    json.member("schema", 1U);
    if (!file.empty()) json.member("file", file);
    json.member("frame", packet.frame);
    if (packet.timed) json.member("time", packet.time);
    json.member("link", packet.link);
    json.member("type", body_types.at(message.body.index()));
    if (packet.station != 0 && packet.station != mac_for(packet.source)) {
      json.member("mac", mac_text(packet.station));
    }
    json.member("source", packet.source);
    Envelope headers = packet;
    envelope_keys(io, headers, message.body);
    write_payload(io, packet, message, code_points);
    io.one_of("checksum_status", message.checksum_status,
              {"good", "bad", "unverified", "offloaded"});
    if (message.fault) json.member("fault", describe(*message.fault));
    json.member("summary", summary(message));
  });
  return json.finish();
}

}  // namespace msnip::cli
