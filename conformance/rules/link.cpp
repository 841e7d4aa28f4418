// Messages that do not belong on the link where they are seen.

#include <algorithm>
#include <array>

#include "conformance/rules/families.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule msg_forwarded{
    "msg.forwarded",
    Severity::warning,
    "HIS or Report forwarded",
    "An HIS or a Report that was just seen on one link appears on another, sent by a router's "
    "link-layer address or with a lower hop limit. Only a proxy may do that; name it with --proxy.",
    {"8", "9", "6"}};

constexpr Rule msg_mixed_layout{
    "msg.mixed-layout",
    Severity::warning,
    "Layouts mixed on a link",
    "Some nodes use the GenID layout (idmr-00 to magma-00) while others use the holdtime layout "
    "(magma-01 on), and each misreads the other's messages. The subject is the node whose layout "
    "came second. An 8-byte HIS fits both, unless its last two bytes behave like a GenID.",
    {"8", "9", "6"}};

class LinkRules final : public RuleFamily {
 public:
  explicit LinkRules(World& capture) : RuleFamily(capture) {
    world.events.content.connect<&LinkRules::on_message>(this);
  }

 private:
  /// The last HIS or Report of a node that has namesakes.
  struct Sent {
    Time time = never;
    Address destination;
    std::uint16_t checksum = 0;
    std::uint8_t hop_limit = 0;
    std::uint64_t station = 0;
  };

  /// How a node writes its messages.
  struct Habit {
    Revisions layout;
    std::uint16_t tail = 0;  // of its last 8-byte HIS
    bool redrawn = false;
    Time solicited = never;
  };

  /// The last node to use one of the two layouts.
  struct Witness {
    const Node* node = nullptr;
    FrameNumber frame = 0;
    Time first = never;
    Time last = never;
  };

  void on_message(const Seen& seen) {
    if (seen.protocol != Protocol::msnip || !seen.packet.timed || !seen.message.intact()) return;
    judge_layout(seen);
    if (world.has_several_links() && seen.message.as<RangeMap>() == nullptr) judge_forwarding(seen);
  }

  /// An 8-byte HIS shows its layout only over time: unlike padding, a GenID changes within a
  /// start-up that is quicker than the holdtime layout's, and then stays.
  Revisions layout_shown_by(const Seen& seen) {
    Habit& habit = habits_[seen.sender];
    const auto* his = seen.message.as<His>();
    const Bytes tail = seen.message.trailing;
    if (his == nullptr || seen.sender.layout != revisions::msnip ||
        (!his->genid && tail.size() != 2)) {
      return habit.layout = seen.sender.layout;
    }
    const auto value =
        his->genid ? *his->genid : static_cast<std::uint16_t>(big_endian(tail, 0, 2));
    const Duration gap = world.now() - std::exchange(habit.solicited, world.now());
    const bool changed = value != std::exchange(habit.tail, value);
    if (changed)
      habit.redrawn = gap < settings.startup_interval - tolerance.of(settings.startup_interval);
    return habit.layout = habit.redrawn && !changed ? revisions::genid_layout : revisions::msnip;
  }

  void judge_layout(const Seen& seen) {
    if (seen.link.family != Family::ipv4) return;
    const Revisions layout = layout_shown_by(seen);
    const bool genid = layout.within(revisions::genid_layout);
    if (!genid && !layout.within(revisions::holdtime_layout)) return;

    auto& witnesses = witnesses_[seen.link];
    Witness& own = witnesses.at(genid ? 0 : 1);
    const Witness& other = witnesses.at(genid ? 1 : 0);
    // The layouts must take turns, or the link may simply have been upgraded.
    const bool in_turns = other.node != nullptr && other.node != &seen.sender &&
                          own.node != nullptr && other.last >= own.last &&
                          !habits_[*other.node].layout.overlaps(layout);
    if (own.node != nullptr) mixed_layout_.pass();
    own = {&seen.sender, seen.packet.frame, own.node == nullptr ? world.now() : own.first,
           world.now()};
    if (!in_turns) return;

    const Witness& older = own.first <= other.first ? own : other;
    const Witness& newer = own.first <= other.first ? other : own;
    const auto describe_layout = [&](const Witness& witness) {
      return &witness == witnesses.data() ? "the GenID layout" : "the holdtime layout";
    };
    mixed_layout_.fail({*newer.node, newer.frame, newer.last},
                       {fmt::format("{}, as {} uses", describe_layout(older), older.node->address),
                        describe_layout(newer),
                        "Nodes on the link use layouts that cannot understand each other."});
  }

  void judge_forwarding(const Seen& seen) {
    const Packet& packet = seen.packet;
    const Sent sent{world.now(), packet.destination, seen.message.checksum.value_or(0),
                    packet.hop_limit, packet.station};
    sent_[seen.sender] = sent;
    if (seen.sender.namesake == nullptr) return forwarded_.pass();

    for_namesakes(seen.sender, [&](const Node& origin) {
      const Sent before = sent_[origin];
      if (sent.time - before.time > world.reaction() || sent.destination != before.destination)
        return;
      const Node* router = forwarder(seen.sender, before, sent);
      if (router == nullptr) router = forwarder(origin, before, sent);
      if (router == nullptr || world.is_proxy(*router) || seen.link.has_proxy ||
          origin.link.has_proxy) {
        return;
      }
      forwarded_.fail(
          {*router, packet.frame, world.now(), {}, {}},
          {"nothing of it on another link",
           fmt::format("the {} of {}, from another link", name(seen.message.body), packet.source),
           "A router forwards MSNIP messages. If it is a proxy, name it with --proxy."});
    });
  }

  /// The router on `sender`'s link that passed a message on, or null if this may be the sender's
  /// own frame.
  static const Node* forwarder(const Node& sender, const Sent& before, const Sent& sent) {
    const auto& routers = sender.link.routers;
    if (sent.checksum != before.checksum) return nullptr;
    if (sent.station == 0) {
      const bool routed = sent.hop_limit + 1 == before.hop_limit;
      return routed && routers.size() == 1 && routers[0] != &sender ? routers[0] : nullptr;
    }
    if (sent.station == before.station) return nullptr;
    const auto found = std::ranges::find_if(routers, [&](const Node* router) {
      // One that is known only by its Reports may itself be passed on from elsewhere.
      const bool local = !router->router->reports() || router->router->last_query != never ||
                         router->router->offer(router->last_heard).heard();
      return router != &sender && router->station == sent.station && local;
    });
    return found == routers.end() ? nullptr : *found;
  }

  Check forwarded_{world, msg_forwarded};
  Check mixed_layout_{world, msg_mixed_layout};
  Per<Node, Sent> sent_;
  Per<Node, Habit> habits_;
  Per<Link, std::array<Witness, 2>> witnesses_;
};

}  // namespace

FamilyPointer link_rules(World& world) { return std::make_unique<LinkRules>(world); }

}  // namespace msnip::conformance
