#pragma once

// Holds the codec against bytes that were worked out from the drafts' figures.

#include <string>

#include "msnip/wire/codec.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip {

/// From 192.0.2.1 or fe80::1, whichever suits the destination, in IGMP or ICMPv6.
Outgoing sent_to(std::string_view destination, std::string_view digits);
Outgoing udp_to(std::string_view destination, std::string_view digits);
Outgoing pim_to(std::string_view destination, std::string_view digits);

/// The message views `datagram`.
Decoded decoded(const Outgoing& datagram, const DecodeOptions& options = {});
std::string summarised(const Outgoing& datagram, const DecodeOptions& options = {});

struct Vector {
  Outgoing datagram;
  Body body;
  /// Each field as name:size, with these marks between them:
  ///   |    the message may end here
  ///   [ ]  it may end anywhere in between
  ///   { }  a length field covers these, so they are read together or not at all
  std::string fields;
  std::string summary;
  Revisions revisions = revisions::all;  ///< those that have this form
};

/// Checks encoding, decoding with and without a pinned revision, every field's place, every
/// prefix of the bytes, and that decoding allocates nothing.
void check_vector(const Vector& vector);

}  // namespace msnip
