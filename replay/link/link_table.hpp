#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "msnip/wire/datagram.hpp"
#include "replay/link/disjoint_sets.hpp"

namespace msnip {

/// An interface, or something inside one: a VLAN, a tunnel in that VLAN, and so on.
enum class Place : std::uint32_t {};

/// What leads from a place to one inside it.
struct Passage {
  enum class Kind : std::uint8_t {
    ifindex,
    port,
    vlan,
    pbb,
    pppoe,
    ip,
    gre,
    erspan,
    vxlan,
    geneve,
    tzsp
  };

  Kind kind = Kind::vlan;
  std::optional<std::uint32_t> id;
  /// A tunnel's ends in ascending order, since its two directions are one link.
  std::optional<std::pair<Address, Address>> ends;

  friend auto operator<=>(const Passage&, const Passage&) = default;
};

/// Such as "eth0, VLAN 10". Either may be empty.
std::string name_within(const std::string& outer, const std::string& inner);
/// Whether what has this name is `outer`, or inside it.
inline bool lies_within(const std::string& name, const std::string& outer) {
  return name == outer || name.starts_with(outer + ", ");
}

/// Numbers and names the places where datagrams are found. Throws CaptureLimit.
class LinkTable {
 public:
  /// The same names give the same place, until next_capture(). Its own name begins with `label`.
  Place interface(const std::string& name, const std::string& label = "");
  /// From now on every place is new.
  void next_capture() { interfaces_.clear(); }

  // These give one LinkId to several places. Call them before link().

  /// The places of these names.
  void join(const std::vector<std::string>& names);
  /// Those, and inside them all that have the same name, as VLAN 10 has on two interfaces.
  void join_with_insides(const std::vector<std::string>& names);
  void join_all() { join_all_ = true; }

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
  /// The names of the places that are this link: one, unless they were joined.
  [[nodiscard]] const std::vector<std::string>& parts(LinkId link) const {
    return links_[link].parts;
  }
  /// How many of the interfaces, VLANs and tunnels that lead to one link also lead to the other.
  [[nodiscard]] std::size_t likeness(LinkId a, LinkId b) const;

 private:
  struct Node {
    std::optional<LinkId> link;
    std::optional<Place> latest;  ///< the last answer of inside(), which is mostly the next too
    std::optional<Place> outer;   ///< unset for an interface
    Passage passage;              ///< from `outer`
    std::string name;             ///< of an interface
  };

  struct Link {
    Place first;
    std::vector<std::string> parts;
  };

  Node& node(Place place) { return nodes_[static_cast<std::size_t>(place)]; }
  /// From the interface inwards.
  [[nodiscard]] std::vector<std::string> steps_to(Place place) const;
  /// What the places that were joined with this one have in common, if there may be any.
  std::optional<std::string> joint_name(const std::vector<std::string>& steps,
                                        const std::string& name);
  Place add(Node added);
  LinkId number(Place place);

  std::vector<Node> nodes_;
  std::map<std::string, Place> interfaces_;
  std::map<std::pair<Place, Passage>, Place> passages_;
  std::vector<Link> links_;
  std::vector<std::string> names_;

  bool join_all_ = false;
  DisjointSets<std::string> same_;
  DisjointSets<std::string> same_with_insides_;
  std::map<std::string, LinkId> joined_;  ///< by joint_name()
};

}  // namespace msnip
