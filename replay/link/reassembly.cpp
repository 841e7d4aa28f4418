#include "replay/link/reassembly.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "replay/limits.hpp"

namespace msnip {

bool Reassembly::Pending::expired(Time now) const {
  // Mirror copies follow at once. Any later, the same identification is another datagram's.
  constexpr Duration copy_window = std::chrono::milliseconds(100);
  constexpr Duration timeout = std::chrono::seconds(30);
  return std::chrono::abs(now - latest) > (completed ? copy_window : timeout);
}

bool Reassembly::Pending::fits(const Piece& piece, bool last) const {
  if (size && (last ? piece.end != *size : piece.end > *size)) return false;
  return std::ranges::all_of(pieces, [&](const Piece& other) {
    if (last && other.end > piece.end) return false;
    const std::size_t from = std::max(piece.offset, other.offset);
    const std::size_t to =
        std::min(piece.offset + piece.bytes.size(), other.offset + other.bytes.size());
    return from >= to ||
           std::ranges::equal(Bytes(piece.bytes).subspan(from - piece.offset, to - from),
                              Bytes(other.bytes).subspan(from - other.offset, to - from));
  });
}

void Reassembly::Pending::insert(Piece piece) {
  auto at = std::ranges::lower_bound(pieces, piece.offset, {}, &Piece::offset);
  if (at == pieces.end() || at->offset != piece.offset) {
    at = pieces.insert(at, {piece.offset, piece.offset});
    memory += sizeof(Piece);
  }
  at->fresh = true;
  at->end = std::max(at->end, piece.end);
  if (piece.bytes.size() > at->bytes.size()) {
    memory += piece.bytes.size() - at->bytes.size();
    at->bytes = std::move(piece.bytes);
  }
}

bool Reassembly::Pending::whole() const {
  if (!size) return false;
  std::size_t covered = 0;
  for (const Piece& piece : pieces) {
    if (piece.offset > covered) return false;
    if (piece.fresh) covered = std::max(covered, piece.end);
  }
  return covered == *size;
}

bool Reassembly::Pending::would_be_missed() const {
  if (completed) return false;
  const Piece& first = pieces.front();
  return layers::may_hide_signalling({envelope, first.offset == 0 ? first.bytes : Bytes(), 1});
}

bool Reassembly::add(layers::Cursor& cursor) {
  const layers::FragmentHeader header = cursor.fragment;
  Piece piece{header.offset,
              header.offset + cursor.payload.size() + cursor.missing,
              {cursor.payload.begin(), cursor.payload.end()}};
  make_room(cursor.time);
  Pending& pending = pending_for(cursor, piece);
  pending.latest = cursor.time;
  if (header.offset == 0) pending.envelope = cursor;
  if (!header.more) pending.size = piece.end;

  memory_ -= pending.memory;
  pending.insert(std::move(piece));
  memory_ += pending.memory;
  if (!pending.whole()) return false;
  assemble(pending, cursor);
  return true;
}

void Reassembly::clear() {
  while (!queue_.empty()) forget(queue_.begin());
}

Reassembly::Pending& Reassembly::pending_for(const layers::Cursor& cursor, const Piece& piece) {
  // In IPv6 only the first fragment's protocol counts (RFC 8200, 4.5).
  const bool ipv4 = cursor.source.family() == Family::ipv4;
  const Key key{cursor.place, cursor.fragment.identification,
                ipv4 ? cursor.protocol : std::uint8_t{0}, cursor.source, cursor.destination};
  if (const auto known = index_.find(key); known != index_.end()) {
    const auto pending = known->second;
    if (!pending->expired(cursor.time) && pending->fits(piece, !cursor.fragment.more)) {
      queue_.splice(queue_.end(), queue_, pending);
      return *pending;
    }
    // The identification is in use again, and a mix of two datagrams would look like a bad one.
    forget(pending);
  }
  return *(index_[key] = queue_.insert(queue_.end(), {key, cursor}));
}

void Reassembly::make_room(Time now) {
  while (!queue_.empty()) {
    const Pending& oldest = queue_.front();
    if (!oldest.expired(now)) {
      const bool full = queue_.size() >= capture_limits::pending_datagrams ||
                        memory_ >= capture_limits::pending_bytes;
      if (!full) return;
      // Data is let go: a capture filter on a port leaves no end of first fragments behind.
      if (oldest.would_be_missed()) {
        throw CaptureLimit(fmt::format("more than {} datagrams or {} MiB await their fragments",
                                       capture_limits::pending_datagrams,
                                       capture_limits::pending_bytes / capture_limits::mebibyte));
      }
    }
    forget(queue_.begin());
  }
}

void Reassembly::forget(Queue::iterator pending) {
  if (pending->would_be_missed()) ++lost_;
  memory_ -= pending->memory;
  index_.erase(pending->key);
  queue_.erase(pending);
}

void Reassembly::assemble(Pending& pending, layers::Cursor& cursor) {
  assembled_.clear();
  for (Piece& piece : pending.pieces) {
    piece.fresh = false;
    // What lies beyond a fragment that the snap length cut is of no use.
    const std::size_t have = assembled_.size();
    if (piece.offset > have || piece.offset + piece.bytes.size() <= have) continue;
    const Bytes rest = Bytes(piece.bytes).subspan(have - piece.offset);
    assembled_.insert(assembled_.end(), rest.begin(), rest.end());
  }
  pending.completed = true;
  static_cast<Datagram&>(cursor) = {pending.envelope, assembled_,
                                    *pending.size - assembled_.size()};
}

}  // namespace msnip
