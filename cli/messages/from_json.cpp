#include <cmath>

#include "cli/messages/json_lines.hpp"
#include "cli/messages/key_reader.hpp"
#include "msnip/model/timers.hpp"
#include "src/model/dwr/timers.hpp"
#include "src/model/protocol_constants.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::cli {
namespace {

template <class N>
N whole_seconds(Duration duration) {
  return static_cast<N>(duration / std::chrono::seconds(1));
}

/// A message of each type as a node with default timers would send it.
Body usual_body(std::size_t type, Family family, Revisions pinned) {
  const bool genid =
      family == Family::ipv4 && (pinned & revisions::msnip).within(revisions::genid_layout);
  const Timers timers;
  const auto holdtime =
      whole_seconds<std::uint16_t>(holdtime_for(timers.robustness, timers.his_interval));
  const std::array<Body, body_types.size()> bodies{
      genid ? His{.holdtime = holdtime, .genid = 1} : His{.holdtime = holdtime},
      genid ? Report{} : Report{.holdtime = holdtime},
      RangeMap{.holdtime = whole_seconds<std::uint32_t>(
                   holdtime_for(timers.robustness, timers.map_interval))},
      Advertisement{.interval = whole_seconds<std::uint8_t>(mrd::default_interval)},
      Solicitation{},
      Termination{},
      NdAdvertisement{.lifetime = whole_seconds<std::uint16_t>(nd::default_lifetime)},
      Dwr{},
      MembershipQuery{},
      GroupMessage{},
      FilterReport{},
      PimHello{},
      PimJoinPrune{.holdtime = pim::for_ever},
      PimOther{}};
  return bodies.at(type);
}

/// What a DWR message usually states depends on its own format, type and groups.
Dwr usual_dwr(const Dwr& given) {
  if (given.type != DwrType::query) return {};
  const dwr::Timers timers;
  Duration response = timers.response;
  for (const DwrItem& item : given.items) {
    if (item.group) response = timers.fast_response;
  }
  return {.response_time = static_cast<std::uint16_t>(response / response_unit(given.format)),
          .query_interval = static_cast<std::uint8_t>(timers.query_interval / dwr_interval_unit),
          .robustness = static_cast<std::uint8_t>(timers.robustness),
          .priority = dwr::default_priority};
}

Time read_time(const Value& value) {
  double whole = 0;
  const double part = std::modf(value.number(0, UINT32_MAX), &whole);
  return Time(std::chrono::seconds(std::llround(whole)) +
              std::chrono::round<Duration>(std::chrono::duration<double>(part)));
}

void read_framing(Table& table, Crafted& crafted) {
  constexpr std::int64_t last_vlan = 4094;
  constexpr std::size_t mac_size = 6;
  if (const auto* time = table.find("time")) crafted.time = read_time(*time);
  if (const auto* link = table.find("link")) {
    crafted.framing.vlan = static_cast<std::uint16_t>(link->integer(0, last_vlan));
  }
  if (const auto* mac = table.find("mac")) {
    const auto bytes = hex_bytes(*mac);
    if (bytes.size() != mac_size) mac->fail("expected six bytes, such as 02:00:00:00:00:01");
    crafted.framing.sender = big_endian(bytes, 0, mac_size);
  }
}

Envelope read_envelope(Table& table, KeyReader& io, const Body& body, const Address& source) {
  const bool unicast = std::holds_alternative<Report>(body);
  auto headers = envelope(body, source, unicast ? table.at("destination").address() : Address());
  envelope_keys(io, headers, body);
  io.field("ip_protocol", headers.protocol);
  if (headers.destination.family() != source.family()) {
    table.fail("the source and the destination are of different IP families");
  }
  return headers;
}

Outgoing read_fields(Table& table, KeyReader& io, Message message, const Address& source,
                     const CodePoints& code_points) {
  if (auto* const given = std::get_if<Dwr>(&message.body)) {
    keys(io, *given);
    *given = usual_dwr(*given);
  }
  std::visit([&](auto& body) { keys(io, body); }, message.body);
  io.unusual("trailing", message.trailing);
  const auto headers = read_envelope(table, io, message.body, source);
  const auto* const checksum = table.find("checksum");
  if (checksum != nullptr && checksum->is_string() && checksum->string() == "bad") {
    // Either 1 or 2 is wrong.
    const auto right = encode(message, headers, code_points).payload;
    message.checksum = 1;
    if (encode(message, headers, code_points).payload == right) message.checksum = 2;
  } else {
    io.field("checksum", message.checksum);
  }
  return encode(message, headers, code_points);
}

}  // namespace

Crafted craft(const Value& line, const CodePoints& code_points, Revisions revisions) {
  Crafted crafted;
  Storage storage;
  line.table([&](Table& table) {
    table.check_version("schema");
    for (const auto* for_readers : {"file", "frame", "checksum_status", "fault", "summary"}) {
      table.find(for_readers);
    }
    read_framing(table, crafted);
    const std::vector<std::string> types(body_types.begin(), body_types.end());
    const auto type = table.at("type").choice(types);
    const auto source = table.at("source").address();
    const auto body = usual_body(type, source.family(), revisions);
    KeyReader io(table, storage);
    if (const auto* raw = table.find("raw")) {
      crafted.datagram = {read_envelope(table, io, body, source), hex_bytes(*raw)};
      if (const auto* missing = table.find("missing")) {
        crafted.missing = missing->integer<std::uint16_t>();
      }
      return;
    }
    try {
      crafted.datagram = read_fields(table, io, {body}, source, code_points);
    } catch (const std::invalid_argument& error) {
      table.fail(error.what());
    }
  });
  return crafted;
}

}  // namespace msnip::cli
