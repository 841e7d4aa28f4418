#include "replay/link/air_copies.hpp"

#include <string_view>
#include <utility>

namespace msnip {

bool AirCopies::is_copy(const layers::Cursor& datagram, const layers::AirHeader& header) {
  // Multicast waits at the access point for sleeping stations, for a few beacons.
  constexpr Duration longest_wait = std::chrono::milliseconds(900);
  constexpr std::size_t remembered = 256;
  const std::string_view payload(reinterpret_cast<const char*>(datagram.payload.data()),
                                 datagram.payload.size());
  const Sent sent{datagram.time, datagram.place, datagram, std::hash<std::string_view>()(payload),
                  header};
  while (!recent_.empty() && abs(sent.time - recent_.front().time) > longest_wait)
    recent_.pop_front();

  bool copy = false;
  for (Sent& earlier : recent_) {
    if (earlier.payload_hash != sent.payload_hash || earlier.envelope != sent.envelope ||
        earlier.place != sent.place)
      continue;
    if (earlier.header.from_access_point == header.from_access_point) {
      if (header.retry && earlier.header.sequence == header.sequence) return true;
    } else if (header.from_access_point && !copy) {
      copy = !std::exchange(earlier.passed_on, true);
    }
  }
  if (recent_.size() == remembered) recent_.pop_front();
  recent_.push_back(sent);
  return copy;
}

}  // namespace msnip
