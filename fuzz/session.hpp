#pragma once

#include <cstdint>

#include "fuzz/tape.hpp"
#include "msnip/conformance/settings.hpp"

namespace msnip::fuzz {

/// What a session does next. Each step on a tape is one of these, a delay, and its own values.
enum class Step : std::uint8_t {
  message,  ///< see draw_datagram()
  raw,      ///< an envelope and any payload
  repeat,   ///< an earlier datagram, several times
  damaged,  ///< an earlier datagram, cut, corrupted or with other IP headers
  untimed,  ///< an earlier datagram, without a stamp
  rare,     ///< anything else that a Checker can be told, or a step of the clock
};

/// Plays the steps to a Checker, with a Listener and without, and checks what the Result promises.
void check_session(const Settings& settings, Bytes steps);

}  // namespace msnip::fuzz
