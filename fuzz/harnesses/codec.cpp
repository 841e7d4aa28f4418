// The codec, one family of messages at a time.
// Input: allowed and likely revisions, code points, bytes cut off, the envelope, the payload.

#include "msnip/wire/codec.hpp"

#include <algorithm>

#include "fuzz/samples.hpp"
#include "fuzz/tape.hpp"
#include "msnip/wire/detection.hpp"
#include "src/wire/big_endian.hpp"
#include "src/wire/decode.hpp"

namespace msnip::fuzz {
namespace {

/// Holds a visitor to what the Wireshark plugin relies on.
class FieldAudit final : public FieldVisitor {
 public:
  explicit FieldAudit(Bytes payload) : payload_(payload) {}

  void field(const FieldValue& value) override {
    expect(!name(value.field).empty(), "a field has a name");
    move_to(value.offset);
    move_to(value.offset + value.size);
    if (const auto* number = std::get_if<std::uint32_t>(&value.value)) {
      expect(*number == big_endian(payload_, value.offset, value.size),
             "a number is at its offset");
    } else if (const auto* bytes = std::get_if<Bytes>(&value.value)) {
      expect(std::ranges::equal(*bytes, payload_.subspan(value.offset, value.size)),
             "bytes are at their offset");
    }
  }
  void enter(Field /*item*/, std::size_t offset) override {
    move_to(offset);
    ++depth_;
  }
  void leave(std::size_t end) override {
    expect(depth_-- > 0, "only an item that was entered is left");
    expect(end <= payload_.size(), "an item ends inside the payload");
  }
  void finish() const { expect(depth_ == 0, "every item is left"); }

 private:
  void move_to(std::size_t offset) {
    expect(offset >= at_ && offset <= payload_.size(), "fields are in order, inside the payload");
    at_ = offset;
  }

  Bytes payload_;
  std::size_t at_ = 0;
  unsigned depth_ = 0;
};

bool same_message(const Message& a, const Message& b) {
  return a.body == b.body && std::ranges::equal(a.trailing, b.trailing);
}

bool same_reading(const Decoded& a, const Decoded& b) {
  return same_message(a, b) && a.checksum == b.checksum && a.checksum_status == b.checksum_status &&
         a.fault == b.fault && a.fields == b.fields;
}

void check_accessors(const Datagram& datagram, const Decoded& message) {
  const std::string line = summary(message);
  expect(!line.empty() && line.find('\n') == std::string::npos, "a summary is one line");
  expect(!name(message.body).empty(), "a message has a name");
  expect(datagram.missing == 0 || message.fault, "a cut message has a fault");
  if (message.fault) {
    expect(message.fault->offset <= datagram.payload.size(), "a fault is inside the payload");
    expect(!describe(*message.fault).empty(), "a fault has words");
  }
  expect(envelope(message.body, datagram.source).source == datagram.source,
         "an envelope keeps its source");
  if (const auto* query = message.as<MembershipQuery>()) {
    expect(std::min(query->max_response(datagram.source.family()), query->interval()) >= Duration(),
           "a Query's times are not negative");
  }
  if (const auto* hello = message.as<PimHello>()) {
    expect(!hello->generation_id() || !hello->options.empty(), "a generation ID is an option");
  }
}

/// With its checksum worked out afresh, a whole message is good, and Detection learns from it.
void check_mended(Message message, const Envelope& headers, const DecodeOptions& options) {
  message.checksum.reset();
  const Outgoing mended = encode(message, headers, options.code_points);
  const auto decoded = decode(mended.view(), options);
  expect(decoded && decoded->intact(), "a message that was encoded is intact");
  Detection detection(options.allowed);
  detection.learn(mended.view(), *decoded);
  expect(detection.revisions().within(options.allowed), "only allowed revisions are detected");
  expect(!layout_of(mended.view(), *decoded).to_string().empty(), "a layout has a revision");
}

void check_round_trip(const Datagram& datagram, const Decoded& first, const DecodeOptions& options,
                      bool exact) {
  const Outgoing encoded = encode(first, datagram, options.code_points);
  // What follows the end that UDP states is no part of the message, yet it helps to classify it.
  const Bytes whole = datagram.payload.first(encoded.payload.size());
  expect(!exact || std::ranges::equal(encoded.payload, whole), "encoding gives the same bytes");
  if (whole.size() < datagram.payload.size()) {
    return expect(datagram.protocol == ip_protocol::udp, "encoding loses no byte");
  }
  const auto second = decode(encoded.view(), options);
  expect(second && !second->fault && same_message(first, *second),
         "decoding again gives the same message");
  expect(encode(*second, datagram, options.code_points).payload == encoded.payload,
         "encoding again gives the same bytes");
  check_mended(first, datagram, options);
}

/// Mostly the defaults; else one is moved, even onto another.
CodePoints draw_code_points(Tape& tape) {
  CodePoints points;
  const auto table = code_point_table();
  const std::size_t which = tape.u8();
  const std::uint8_t value = tape.u8();
  if (which > 0 && which <= table.size()) points.*table[which - 1].member = value;
  return points;
}

enum class Codec : std::uint8_t { none, msnip, discovery, dwr, evidence };

Codec codec_of(Protocol protocol) {
  if (protocol == Protocol::other) return Codec::none;
  if (protocol == Protocol::msnip) return Codec::msnip;
  if (protocol == Protocol::dwr) return Codec::dwr;
  return protocol == Protocol::mrd || protocol == Protocol::nd ? Codec::discovery : Codec::evidence;
}

void run_codec(Codec wanted, Bytes input) {
  Tape tape(input);
  DecodeOptions options;
  options.allowed = tape.revisions();
  options.likely = tape.revisions();
  options.code_points = draw_code_points(tape);
  const std::size_t missing = tape.u8();
  const Datagram datagram{tape.envelope(), tape.rest(), missing};
  const Codec codec = codec_of(classify(datagram, options.code_points));
  if (codec != Codec::none && codec != wanted) return;

  FieldAudit audit(datagram.payload);
  const auto message = decode(datagram, options, &audit);
  audit.finish();
  expect(message.has_value() == (codec != Codec::none), "decode() agrees with classify()");
  if (!message) return;
  Decoded reused{{Dwr{}, 1, input}, ChecksumStatus::bad, Fault{}, ~std::uint64_t{0}};
  expect(wire::decode_into(reused, datagram, options) && same_reading(*message, reused),
         "neither a visitor nor the message before changes anything");
  check_accessors(datagram, *message);
  // PIM is only evidence, so its reserved fields are not kept.
  const bool exact = datagram.protocol != ip_protocol::pim;
  if (!message->fault) check_round_trip(datagram, *message, options, exact);
}

Seeds codec_seeds(Codec wanted) {
  Seeds seeds;
  for (const auto& capture : sample_captures()) {
    each_packet(capture, [&](const Packet& packet) {
      if (codec_of(classify(packet)) != wanted) return;
      seeds.insert(Recorder().u16(0).u16(0).u8(0).envelope(packet).rest(packet.payload).bytes);
    });
  }
  return seeds;
}

template <Codec Wanted>
constexpr Harness codec_harness(std::string_view name) {
  return {name, [](Bytes input) { run_codec(Wanted, input); }, [] { return codec_seeds(Wanted); }};
}

}  // namespace

const Harness msnip_harness = codec_harness<Codec::msnip>("msnip");
const Harness discovery_harness = codec_harness<Codec::discovery>("discovery");
const Harness dwr_harness = codec_harness<Codec::dwr>("dwr");
const Harness evidence_harness = codec_harness<Codec::evidence>("evidence");

}  // namespace msnip::fuzz
