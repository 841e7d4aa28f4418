#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "msnip/wire/code_points.hpp"
#include "msnip/wire/datagram.hpp"
#include "msnip/wire/discovery.hpp"
#include "msnip/wire/dwr.hpp"
#include "msnip/wire/evidence.hpp"
#include "msnip/wire/field.hpp"
#include "msnip/wire/msnip.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip {

using Body = std::variant<His, Report, RangeMap, Advertisement, Solicitation, Termination,
                          NdAdvertisement, Dwr, MembershipQuery, GroupMessage, FilterReport,
                          PimHello, PimJoinPrune, PimOther>;

struct Message {
  Body body;
  std::optional<std::uint16_t> checksum;  ///< unset, it is worked out when encoding
  Bytes trailing;                         ///< what follows the last whole field or item

  /// The body if it is a T, else null.
  template <class T>
  [[nodiscard]] const T* as() const {
    return std::get_if<T>(&body);
  }
};

enum class ChecksumStatus : std::uint8_t {
  good,
  bad,
  unverified,  ///< the message is cut, or UDP came without a checksum
  offloaded,   ///< UDP, captured before the network card finished the checksum
};

/// A message as it was received. It views the datagram's bytes.
struct Decoded : Message {
  ChecksumStatus checksum_status = ChecksumStatus::unverified;
  std::optional<Fault> fault;  ///< if set, the body holds what came before it
  std::uint64_t fields = 0;    ///< a bit for each Field that was read; see has()

  [[nodiscard]] bool has(Field field) const {
    return ((fields >> static_cast<unsigned>(field)) & 1U) != 0;
  }
  /// Whether it is whole and its checksum is not known to be wrong.
  [[nodiscard]] bool intact() const { return !fault && checksum_status != ChecksumStatus::bad; }
};

struct DecodeOptions {
  CodePoints code_points;
  /// The revisions to read messages as. See pin().
  Revisions allowed = revisions::all;
  /// Settles messages whose bytes fit two layouts. See Detection.
  Revisions likely = revisions::all;
};

enum class Protocol : std::uint8_t { other, msnip, mrd, nd, dwr, igmp, mld, pim };

/// Tells what a datagram carries without decoding it.
Protocol classify(const Datagram& datagram, const CodePoints& code_points = {});

/// Nothing if the datagram is of Protocol::other. Allocates nothing.
std::optional<Decoded> decode(const Datagram& datagram, const DecodeOptions& options = {},
                              FieldVisitor* visitor = nullptr);

/// The version of an IGMP or MLD message. Nothing for other messages, and for a Query whose length
/// fits no version (RFC 3376, 7.1; RFC 3810, 8.1) or that the capture cut too short to tell.
std::optional<MembershipVersion> membership_version(const Decoded& message, Family family);

/// The IP headers that the drafts ask for. `peer` is the destination of a Report; other messages
/// go to their well-known group.
Envelope envelope(const Body& body, const Address& source, const Address& peer = {});

/// Throws std::invalid_argument, naming the field, if a value does not fit it.
Outgoing encode(const Message& message, const Envelope& envelope,
                const CodePoints& code_points = {});

/// Such as "Report".
std::string_view name(const Body& body);

/// One line, such as "Report: TRANSMIT 232.1.1.1, HOLD 232.1.1.2, holdtime 121 s".
std::string summary(const Decoded& message);

/// Such as "too short for group at offset 12".
std::string describe(const Fault& fault);

}  // namespace msnip
