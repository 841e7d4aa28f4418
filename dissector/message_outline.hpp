#pragma once

#include "dissector/outline.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::dissector {

/// The fields of an MSNIP, discovery or DWR message, at their offsets in the IP payload. Of an ND
/// Advertisement it is the Operation option alone, and empty without one. `detected` is what the
/// link speaks.
Outline outline_message(const Datagram& datagram, const DecodeOptions& options, Revisions detected);

}  // namespace msnip::dissector
