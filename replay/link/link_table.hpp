#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// An interface, or something inside one: a VLAN, a tunnel in that VLAN, and so on.
enum class Place : std::uint32_t {};

/// What leads from a place to one inside it.
struct Passage {
  enum class Kind : std::uint8_t { ifindex, vlan, pbb, pppoe, ip, gre, erspan, vxlan, geneve };

  Kind kind = Kind::vlan;
  std::optional<std::uint32_t> id;
  /// A tunnel's ends in ascending order, since its two directions are one link.
  std::optional<std::pair<Address, Address>> ends;

  friend auto operator<=>(const Passage&, const Passage&) = default;
};

/// Numbers and names the places where datagrams are found. Throws CaptureLimit.
class LinkTable {
 public:
  /// The same name gives the same place, until next_capture().
  Place interface(const std::string& name);
  /// From now on every place is new, and its name begins with `label`.
  void next_capture(std::string label);

  Place inside(Place outer, const Passage& passage);
  /// Whether inside() has been asked for this.
  [[nodiscard]] bool knows(Place outer, const Passage& passage) const;

  /// Only places that are asked for get a LinkId, which keeps the numbers dense.
  LinkId link(Place place) {
    const std::optional<LinkId> known = node(place).link;
    return known ? *known : number(place);
  }
  /// One for each LinkId.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

 private:
  struct Node {
    std::optional<LinkId> link;
    std::optional<Place> latest;  ///< the last answer of inside(), which is mostly the next too
    std::optional<Place> outer;   ///< unset for an interface
    Passage passage;              ///< from `outer`
    std::string name;             ///< of an interface
  };

  Node& node(Place place) { return nodes_[static_cast<std::size_t>(place)]; }
  Place add(Node added);
  LinkId number(Place place);

  std::string label_;
  std::vector<Node> nodes_;
  std::map<std::string, Place> interfaces_;
  std::map<std::pair<Place, Passage>, Place> passages_;
  std::vector<std::string> names_;
};

}  // namespace msnip
