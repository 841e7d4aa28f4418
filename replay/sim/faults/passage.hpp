#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "msnip/model/machine.hpp"
#include "msnip/model/timers.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::sim {

enum class Device : std::uint8_t {
  host,
  router,
  proxy,
  member,
  querier,
  dwr_interior,
  dwr_border,
  other
};
enum class Direction : std::uint8_t { in, out };

/// What a fault knows of the machine that it sits on.
struct Setting {
  Device device = Device::other;
  Revision revision = Revision::magma_06;
  CodePoints code_points;
  Timers timers;
  std::size_t ports = 1;
  Address address;  ///< of a member or querier

  [[nodiscard]] std::optional<Decoded> read(const Datagram& datagram) const {
    return decode(datagram, {code_points, pin(revisions::all, revision)});
  }
};

struct Parcel {
  Direction direction = Direction::out;
  Port port = 0;
  Outgoing datagram;
  Duration delay{};
};

/// One datagram on its way through a fault, and the means to tamper with it. Left alone, it passes.
class Passage {
 public:
  Passage(Context& context, const Setting& machine, const Parcel& original, bool is_answer,
          std::vector<Parcel>& earlier);

  const Time now;
  Random& random;
  const Setting& setting;
  const bool answering;                  ///< the machine sent it on hearing an HIS
  const std::optional<Decoded> message;  ///< as it came, whatever is done to `parcel`
  Parcel parcel;
  std::vector<Parcel>& passed;  ///< those of the same moment that went before
  std::vector<Parcel> added;    ///< these follow it
  bool dropped = false;

  /// The message, if it is a T on its way out of the machine; else null.
  template <class T>
  [[nodiscard]] const T* sent() const {
    return message && parcel.direction == Direction::out ? message->as<T>() : nullptr;
  }
  template <class T>
  [[nodiscard]] const T* heard() const {
    return message && parcel.direction == Direction::in ? message->as<T>() : nullptr;
  }
  [[nodiscard]] Family family() const { return parcel.datagram.source.family(); }

  void rewrite(const Body& body);
  /// Adds a message with the headers that the drafts ask for.
  void add(Direction direction, const Body& body, const Address& source, const Address& peer = {});

  // Each of these does nothing to a message that has no such list.
  /// A Report that is left without records is dropped.
  void edit_records(const std::function<void(std::vector<Record>&)>& edit);
  void edit_options(const std::function<void(std::vector<DiscoveryOption>&)>& edit);
  void edit_nd_options(const std::function<void(std::vector<NdOption>&)>& edit);
  /// Of a Range Map, or an SSM Range option.
  void add_range(const Range& range);

  void finish();
};

/// The items of a list, to edit.
template <class T>
std::vector<T> items_of(const List<T>& list) {
  std::vector<T> items;
  for (const T& item : list) items.push_back(item);
  return items;
}

}  // namespace msnip::sim
