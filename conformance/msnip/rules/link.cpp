// Messages that do not belong on the link where they are seen.

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule msg_forwarded{
    "msg.forwarded",
    Severity::warning,
    "HIS or Report forwarded",
    "An HIS or a Report that was just seen on one link appears on another, sent by a router's "
    "link-layer address or with a lower hop limit. Only a proxy may do that; name it with "
    "--proxy.",
    {.magma_06 = "8", .idmr_01 = "9", .idmr_00 = "6"}};

constexpr Rule msg_mixed_layout{
    "msg.mixed-layout",
    Severity::warning,
    "Layouts mixed on a link",
    "Some nodes use the GenID layout (idmr-00 to magma-00) while others use the holdtime layout "
    "(magma-01 on), and each misreads the other's messages. The subject is the node whose layout "
    "came second. An 8-byte HIS fits both, unless its last two bytes behave like a GenID.",
    {.magma_06 = "8", .idmr_01 = "9", .idmr_00 = "6"}};

class LinkRules : SourceRules {
 public:
  explicit LinkRules(World& capture) : SourceRules(capture) {
    world.on(Protocol::msnip).connect<&LinkRules::on_message>(this);
    world.census.connect<&LinkRules::on_census>(this);
  }

 private:
  /// An HIS or a Report.
  struct Sent {
    Time time = never;
    Address destination;
    std::uint16_t checksum = 0;
    std::uint8_t hop_limit = 0;
    std::uint64_t station = 0;
  };

  /// How a node writes its messages.
  struct Habit {
    const Node& node;
    Revisions fits;          // its last message
    Revisions shown;         // by that and those before
    std::uint16_t tail = 0;  // of its last 8-byte HIS
    bool redrawn = false;
    Time solicited = never;
    Sent sent;
  };

  /// The last use of one of the two layouts.
  struct Use {
    const Node* node = nullptr;
    FrameNumber frame = 0;
    Time first = never;
    Time last = never;
  };

  void on_message(const Seen& seen) {
    if (!seen.message.intact()) return;
    Habit& habit = habits_[seen.sender];
    habit.fits = layout_of(seen.packet, seen.message);
    if (!seen.packet.timed) return;
    if (seen.link.family == Family::ipv4) judge_layout(seen, habit.shown = shown_by(seen, habit));
    if (world.network.several_links && seen.message.as<RangeMap>() == nullptr) {
      judge_forwarding(seen, habit);
    }
  }

  /// An 8-byte HIS shows its layout only over time: unlike padding, a GenID changes within a
  /// start-up that is quicker than the holdtime layout's, and then stays.
  Revisions shown_by(const Seen& seen, Habit& habit) const {
    const auto* his = seen.message.as<His>();
    const Bytes tail = seen.message.trailing;
    if (his == nullptr || habit.fits != revisions::msnip || (!his->genid && tail.size() != 2)) {
      return habit.fits;
    }
    const auto value =
        his->genid ? *his->genid : static_cast<std::uint16_t>(big_endian(tail, 0, 2));
    const Duration gap = world.now() - std::exchange(habit.solicited, world.now());
    const bool changed = value != std::exchange(habit.tail, value);
    if (changed) {
      habit.redrawn = gap < settings.startup_interval - tolerance.of(settings.startup_interval);
    }
    return habit.redrawn && !changed ? revisions::genid_layout : revisions::msnip;
  }

  void judge_layout(const Seen& seen, Revisions layout) {
    const bool genid = layout.within(revisions::genid_layout);
    if (!genid && !layout.within(revisions::holdtime_layout)) return;
    auto& uses = uses_[seen.link];
    Use& own = uses.at(genid ? 0 : 1);
    const Use& other = uses.at(genid ? 1 : 0);
    const Use before =
        std::exchange(own, {&seen.sender, seen.packet.frame, own.first, world.now()});
    if (before.node == nullptr) {
      own.first = world.now();
      return;
    }
    // The layouts must take turns, or the link may simply have been upgraded.
    if (other.node == nullptr || other.node == &seen.sender || other.last < before.last ||
        habits_[*other.node].shown.overlaps(layout)) {
      return mixed_layout_.met(seen.sender);
    }
    accuse_of_mixing(uses);
  }

  [[gnu::noinline]] void accuse_of_mixing(const std::array<Use, 2>& uses) {
    const Use& older = uses[0].first <= uses[1].first ? uses[0] : uses[1];
    const Use& newer = uses[0].first <= uses[1].first ? uses[1] : uses[0];
    const auto title = [&](const Use& use) {
      return &use == uses.data() ? "the GenID layout" : "the holdtime layout";
    };
    mixed_layout_.suspect(
        {*newer.node, newer.frame, newer.last},
        Words{fmt::format("{}, as {} uses", title(older), older.node->address), title(newer),
              "Nodes on the link use layouts that cannot understand each other."},
        {.needs = {one_link()}});
  }

  void judge_forwarding(const Seen& seen, Habit& habit) {
    const Packet& packet = seen.packet;
    habit.sent = {world.now(), packet.destination, seen.message.checksum.value_or(0),
                  packet.hop_limit, packet.station};
    const Sent& sent = habit.sent;
    if (seen.sender.namesake == nullptr) return forwarded_.met(seen.sender);
    for_namesakes(seen.sender, [&](const Node& origin) {
      const Sent& before = habits_[origin].sent;
      if (sent.time - before.time > world.reaction || sent.destination != before.destination)
        return;
      const Node* router = forwarder(seen.sender, before, sent);
      if (router == nullptr) router = forwarder(origin, before, sent);
      if (router == nullptr || discovery.has_proxy(seen.link) || discovery.has_proxy(origin.link)) {
        return;
      }
      forwarded_.broken({*router, packet.frame, world.now()}, [&] {
        return Words{
            "nothing of it on another link",
            fmt::format("the {} of {}, from another link", name(seen.message.body), packet.source),
            "A router forwards MSNIP messages. If it is a proxy, name it with --proxy."};
      });
    });
  }

  /// The router on `sender`'s link that passed a message on, or null if this may be the sender's
  /// own frame.
  const Node* forwarder(const Node& sender, const Sent& before, const Sent& sent) {
    const auto& routers = sender.link.routers;
    if (sent.checksum != before.checksum) return nullptr;
    if (sent.station == 0) {
      const bool routed = sent.hop_limit + 1 == before.hop_limit;
      return routed && routers.size() == 1 && routers[0] != &sender ? routers[0] : nullptr;
    }
    if (sent.station == before.station) return nullptr;
    const auto found = std::ranges::find_if(routers, [&](const Node* router) {
      // One that is known only by its Reports may itself be passed on from elsewhere.
      const bool local = !sources.has_reported(*router) || queriers.last_query(*router) != never ||
                         discovery.own(*router).heard();
      return router != &sender && router->station == sent.station && local;
    });
    return found == routers.end() ? nullptr : *found;
  }

  void on_census(Census& census) {
    habits_.for_each([&](const Habit& habit) {
      if (habit.fits.empty() || (!habit.node.router && sources.find(habit.node) == nullptr)) return;
      const Revisions agreed = habit.fits & habit.node.link.revisions();
      census[habit.node].revisions = agreed.empty() ? habit.fits : agreed;
    });
  }

  Check forwarded_{world, msg_forwarded};
  Check mixed_layout_{world, msg_mixed_layout};
  Per<Node, Habit> habits_;
  Per<Link, std::array<Use, 2>> uses_;
};

}  // namespace

void add_link_rules(World& world) { world.part<LinkRules>(); }

}  // namespace msnip::conformance
