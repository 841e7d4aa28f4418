#pragma once

// Which message a datagram holds, and in which layout.

#include "msnip/wire/codec.hpp"

namespace msnip::wire {

/// An empty body of the right type and layout, for a datagram that classify() knows.
Body blank_body(const Datagram& datagram, const DecodeOptions& options);

/// The first byte of a message that is not carried in UDP.
std::uint16_t type_of(const Body& body, Family family, const CodePoints& code_points);

detail::ItemContext item_context(Family family, const CodePoints& code_points, Revisions allowed);

/// A visitor for std::visit, made of lambdas.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};

}  // namespace msnip::wire
