#pragma once

#include "msnip/wire/codec.hpp"

namespace msnip {

/// Whether a receiver has to drop a message, by the text of the message's own protocol. `speaks`
/// matters for MSNIP and its ND option: the receiver speaks any of these revisions.
bool must_drop(const Envelope& envelope, const Decoded& message, Revisions speaks = revisions::all);

/// Whether some correct receivers drop an IGMP or MLD message that others take, because it lacks
/// Router Alert, may have been routed, or went to the wrong group.
bool may_drop(const Envelope& envelope, const Decoded& message);

}  // namespace msnip
