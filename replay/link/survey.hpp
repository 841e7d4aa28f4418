#pragma once

#include <algorithm>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "msnip/wire/codec.hpp"
#include "src/wire/big_endian.hpp"
#include "src/wire/known.hpp"

namespace msnip {

/// Notes who speaks on each link, what is asked there and what is answered: the evidence that
/// find_splits() weighs. It takes a sample whenever a link shows a new type of message, and between
/// samples costs next to nothing.
class Survey {
 public:
  static constexpr std::size_t sample_size = 2'000;  ///< messages
  static constexpr std::size_t most_notes = 250'000;

  /// An index into sides().
  using SideId = std::size_t;

  /// A link, for as long as the stamps do not go back.
  struct Side {
    LinkId link = 0;
    std::size_t stretch = 0;  ///< counts the times that stamps went back in its capture
    std::size_t capture = 0;
    Time first;
    Time last;
    std::size_t messages = 0;
    std::map<Address, Time> speakers;  ///< with when each was first heard
    std::set<Address> routers;
    std::set<Address> members;  ///< of groups
    bool has_host = false;      ///< that sends HISs

    [[nodiscard]] bool has_router() const { return !routers.empty(); }
    [[nodiscard]] bool has_only_routers() const {
      return !has_host && std::ranges::includes(routers, members);
    }
  };

  enum class Exchange : std::uint8_t {
    interest,    ///< an HIS, and a Report to its sender
    membership,  ///< a Query of IGMP or MLD, and a Report
    leave,       ///< a receiver's leave, and a Query for its group
    domain,      ///< a DWR Query, and a DWR Report
  };

  /// With the host or the group that it is about, or else the unspecified address of its family.
  using Topic = std::pair<Exchange, Address>;

  struct Turn {
    Time time;
    SideId side = 0;
    Address speaker;
    Duration window{};    ///< of a question: how long its answer may take
    unsigned weight = 0;  ///< of an answer: 2 if nothing but a question draws it, otherwise 1
  };

  struct Dialogue {
    std::vector<Turn> questions;
    std::vector<Turn> answers;
  };

  explicit Survey(const CodePoints& code_points) : options_{code_points} {}

  void observe(const Packet& packet) {
    const Bytes payload = packet.payload;
    if (is_control(packet.protocol)) {
      if (!payload.empty()) sample(packet, payload[0]);
    } else if (packet.protocol == ip_protocol::udp && payload.size() > udp_header_size &&
               big_endian(payload, 2, 2) == options_.code_points.dwr_port) {
      sample(packet, payload[udp_header_size]);
    }
  }
  /// What follows is from other files, whose links may yet be parts of the same ones.
  void next_capture();

  [[nodiscard]] const std::vector<Side>& sides() const { return sides_; }
  [[nodiscard]] const std::map<Topic, Dialogue>& dialogues() const { return dialogues_; }

 private:
  static constexpr std::size_t udp_header_size = 8;

  void sample(const Packet& packet, std::uint8_t type) {
    if (wanted_ > 0 || packet.link >= heard_.size() || !heard_[packet.link][type]) {
      note(packet, type);
    }
  }
  void note(const Packet& packet, std::uint8_t type);
  SideId side_of(const Packet& packet);
  void note_turns(const Message& message, const Packet& packet, SideId side);
  void note_filters(const FilterReport& report, const Turn& turn);
  void ask(const Topic& topic, Turn turn, Duration window);
  void answer(const Topic& topic, Turn turn, unsigned weight);

  DecodeOptions options_;
  std::size_t wanted_ = 0;
  std::size_t notes_ = 0;
  std::vector<std::bitset<256>> heard_;  ///< the types, by LinkId
  std::size_t capture_ = 0;
  std::size_t stretch_ = 0;
  std::optional<Time> newest_;
  std::map<LinkId, SideId> current_;
  std::vector<Side> sides_;
  std::map<Topic, Dialogue> dialogues_;
};

}  // namespace msnip
