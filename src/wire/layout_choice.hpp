#pragma once

// Revisions reuse a type for different layouts. A pinned revision decides; failing that, the
// message's own bytes; failing that, what else the link has shown.

#include "msnip/wire/codec.hpp"

namespace msnip::wire {

bool his_has_genid(const Datagram& datagram, const DecodeOptions& options);
bool report_has_holdtime(const Datagram& datagram, const DecodeOptions& options);
DwrFormat dwr_format(const Datagram& datagram, const DecodeOptions& options);

/// Whether a UDP datagram reads as a DWR message that names a group or is a Query with timers.
bool reads_as_dwr(const Datagram& datagram);

}  // namespace msnip::wire
