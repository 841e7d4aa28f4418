#include "tests/wire/vector.hpp"

#include <sstream>

#include "src/wire/text.hpp"
#include "tests/wire/allocations.hpp"

namespace msnip {
namespace {

/// Lists fields as name@offset+size.
class Places : public FieldVisitor {
 public:
  std::vector<std::string> list;
  int depth = 0;

  void add(std::string_view field, std::size_t offset, std::size_t size) {
    list.push_back(fmt::format("{}@{}+{}", field, offset, size));
  }
  void field(const FieldValue& value) override { add(name(value.field), value.offset, value.size); }
  void enter(Field /*item*/, std::size_t /*offset*/) override { ++depth; }
  void leave(std::size_t /*end*/) override { --depth; }
};

/// What a message that ends before one particular byte must give.
struct Ending {
  std::optional<std::string> fault;  ///< such as "group at offset 12"; unset if it may end here
  std::size_t fields_read;           ///< at least
};

struct FieldMap {
  Places places;
  std::vector<Ending> endings;  ///< for each length
};

FieldMap parse_field_map(const std::string& fields) {
  FieldMap map;
  std::optional<Ending> shared;
  bool may_end = false;
  std::istringstream words(fields);
  for (std::string word; words >> word;) {
    const std::size_t offset = map.endings.size();
    const std::size_t read = map.places.list.size();
    const auto at = [&](std::string_view field) {
      return Ending{fmt::format("{} at offset {}", field, offset), read};
    };
    if (word == "[") shared = Ending{std::nullopt, read};
    if (word == "{") shared = at("option_data");
    if (word == "]" || word == "}") shared.reset();
    may_end = may_end || word == "|";

    const auto colon = word.find(':');
    if (colon == std::string::npos) continue;
    const std::size_t size = std::stoul(word.substr(colon + 1));
    word.resize(colon);
    map.places.add(word, offset, size);
    map.endings.resize(offset + size, shared.value_or(at(word)));
    if (std::exchange(may_end, false)) map.endings[offset].fault.reset();
  }
  return map;
}

void check_whole(const Vector& vector, const FieldMap& map, const DecodeOptions& options) {
  Places places;
  const Decoded message = decode(vector.datagram.view(), options, &places).value();
  CHECK(places.list == map.places.list);
  CHECK(summary(message) == vector.summary);
  CHECK(message.body.index() == vector.body.index());
  CHECK(message.checksum_status == ChecksumStatus::good);
  CHECK(hex(encode(message, vector.datagram).payload) == hex(vector.datagram.payload));

  // Comparing two messages walks every list in them.
  const std::size_t before = allocations();
  const bool same = decode(vector.datagram.view(), options)->body == message.body;
  const std::size_t after = allocations();
  CHECK(same);
  CHECK(after == before);
}

void check_prefix(const Vector& vector, const FieldMap& map, const DecodeOptions& options,
                  std::size_t size, bool cut) {
  CAPTURE(size, cut);
  Outgoing prefix = vector.datagram;
  // A buffer of its own lets the sanitizer see a read past the end.
  prefix.payload = std::vector(prefix.payload.data(), prefix.payload.data() + size);
  Datagram datagram = prefix.view();
  datagram.missing = cut ? vector.datagram.payload.size() - size : 0;

  Places places;
  const Decoded message = decode(datagram, options, &places).value();
  const Ending& ending = map.endings.at(size);
  const std::string fault = message.fault ? describe(*message.fault) : "none";
  if (cut) {
    CHECK(fault == "cut by the capture before " +
                       ending.fault.value_or(fmt::format("its end at offset {}", size)));
    CHECK(message.checksum_status == ChecksumStatus::unverified);
  } else {
    CHECK(fault == (ending.fault ? "too short for " + *ending.fault : "none"));
  }
  CHECK(places.depth == 0);
  REQUIRE(places.list.size() >= ending.fields_read);
  for (std::size_t i = 0; i < ending.fields_read; ++i) CHECK(places.list[i] == map.places.list[i]);
}

Outgoing in_protocol(std::uint8_t protocol, Outgoing datagram) {
  datagram.protocol = protocol;
  return datagram;
}

}  // namespace

Outgoing sent_to(std::string_view destination, std::string_view digits) {
  const bool ipv4 = ip(destination).family() == Family::ipv4;
  return {{ip(ipv4 ? "192.0.2.1" : "fe80::1"), ip(destination),
           ipv4 ? ip_protocol::igmp : ip_protocol::icmpv6},
          unhex(digits)};
}

Outgoing udp_to(std::string_view destination, std::string_view digits) {
  return in_protocol(ip_protocol::udp, sent_to(destination, digits));
}

Outgoing pim_to(std::string_view destination, std::string_view digits) {
  return in_protocol(ip_protocol::pim, sent_to(destination, digits));
}

Decoded decoded(const Outgoing& datagram, const DecodeOptions& options) {
  return decode(datagram.view(), options).value();
}

std::string summarised(const Outgoing& datagram, const DecodeOptions& options) {
  return summary(decoded(datagram, options));
}

void check_vector(const Vector& vector) {
  const Outgoing& datagram = vector.datagram;
  INFO(vector.summary);
  const Envelope headers = envelope(vector.body, datagram.source, datagram.destination);
  CHECK(headers.destination == datagram.destination);
  CHECK(headers.protocol == datagram.protocol);
  CHECK(hex(encode({vector.body}, headers).payload) == hex(datagram.payload));

  const FieldMap map = parse_field_map(vector.fields);
  check_whole(vector, map, {});
  const auto members = vector.revisions.list();
  for (const Revision revision : members) {
    INFO(name(revision));
    check_whole(vector, map, {.allowed = pin(revisions::all, revision)});
  }

  const DecodeOptions pinned{.allowed = pin(revisions::all, members.front())};
  // Less than the type or the ports does not show what a datagram carries.
  const std::size_t least = datagram.protocol == ip_protocol::udp ? 4 : 1;
  for (std::size_t size = least; size < datagram.payload.size(); ++size) {
    for (const bool cut : {false, true}) check_prefix(vector, map, pinned, size, cut);
  }
}

}  // namespace msnip
