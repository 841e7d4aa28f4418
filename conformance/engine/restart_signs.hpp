#pragma once

#include <optional>

#include "conformance/engine/never.hpp"
#include "msnip/conformance/settings.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::conformance {

/// Tells a restart from the rhythm of a router's own messages.
class RestartSigns {
 public:
  /// Whether the message is such a sign. `solicited` is true shortly after a Solicitation.
  bool shown_by(Time now, const Message& message, bool solicited, const Tolerance& tolerance);

 private:
  bool shown_by(Time now, const Advertisement& advertisement, const Tolerance& tolerance);
  bool shown_by(Time now, const MembershipQuery& query, const Tolerance& tolerance);

  Time advertised_ = never;
  bool regular_ = false;
  Time queried_ = never;
  Duration query_gap_{};
  std::optional<std::uint32_t> generation_;
};

}  // namespace msnip::conformance
