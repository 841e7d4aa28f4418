#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <optional>
#include <vector>

#include "replay/link/layers.hpp"

namespace msnip {

/// Puts the fragments of IP datagrams together, in any order and however often each was captured.
class Reassembly {
 public:
  /// Takes the fragment at the cursor. If that completes a datagram, returns true and leaves the
  /// cursor at all of it, until the next call. Throws CaptureLimit.
  bool add(layers::Cursor& cursor);
  /// Gives up on every datagram that is still waiting.
  void clear();

  /// How many datagrams that could have been signalling were given up on.
  [[nodiscard]] std::uint64_t lost() const { return lost_; }

 private:
  struct Key {
    Place place;
    std::uint32_t identification;
    std::uint8_t protocol;
    Address source;
    Address destination;

    friend auto operator<=>(const Key&, const Key&) = default;
  };

  struct Piece {
    std::size_t offset;
    std::size_t end;  ///< on the wire; fewer bytes may have been captured
    std::vector<std::uint8_t> bytes;
    bool fresh = true;  ///< it came after the datagram was last completed
  };

  struct Pending {
    Key key;
    Envelope envelope;  ///< of the first fragment, once that has come
    Time latest;
    std::vector<Piece> pieces;  ///< by offset
    std::optional<std::size_t> size;
    std::size_t memory = 0;
    bool completed = false;  ///< it is kept only to know copies of its fragments

    [[nodiscard]] bool expired(Time now) const;
    [[nodiscard]] bool fits(const Piece& piece, bool last) const;
    void insert(Piece piece);
    [[nodiscard]] bool whole() const;
    [[nodiscard]] bool would_be_missed() const;
  };
  using Queue = std::list<Pending>;

  Pending& pending_for(const layers::Cursor& cursor, const Piece& piece);
  void make_room(Time now);
  void forget(Queue::iterator pending);
  void assemble(Pending& pending, layers::Cursor& cursor);

  Queue queue_;  ///< the longest idle first
  std::map<Key, Queue::iterator> index_;
  std::size_t memory_ = 0;
  std::vector<std::uint8_t> assembled_;
  std::uint64_t lost_ = 0;
};

}  // namespace msnip
