#pragma once

#include "fuzz/tape.hpp"
#include "msnip/wire/code_points.hpp"

namespace msnip::fuzz {

/// A well-formed message of any kind, or multicast data, between the nodes of a small network.
Outgoing draw_datagram(Tape& tape, const CodePoints& code_points);

}  // namespace msnip::fuzz
