#pragma once

#include "msnip/wire/codec.hpp"

namespace msnip {

/// Whether a receiver that speaks any of `speaks` has to drop an MSNIP, discovery or DWR message.
inline bool must_drop(const Envelope& envelope, const Decoded& message, Revisions speaks) {
  if (message.checksum_status == ChecksumStatus::bad) return true;
  if (message.fault && message.fault->cause != Fault::Cause::cut) return true;
  const bool his_or_report = message.as<His>() != nullptr || message.as<Report>() != nullptr;
  return his_or_report && !envelope.router_alert &&
         (speaks & revisions::msnip).within(revisions::requires_router_alert);
}

}  // namespace msnip
