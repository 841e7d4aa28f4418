// Whether routers tell a source of its receivers.

#include "conformance/membership/receivers.hpp"
#include "conformance/msnip/bridged_hosts.hpp"
#include "conformance/msnip/rules.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_missing_transmit{
    "report.missing-transmit",
    Severity::warning,
    "Receiver not reported",
    "Somewhere in the capture a receiver joins, by IGMPv3, MLDv2 or PIM, a source that solicits, "
    "in a managed group, and no router has said TRANSMIT in time. Or a router says HOLD while a "
    "receiver stays that no Query has asked. Only joins that name the source count. If no Report "
    "is seen on the link at all, the subject is its querier, unless its routers advertise without "
    "the Operation option.",
    {.magma_06 = "5.2 and 7", .idmr_01 = "5.2 and 8", .idmr_00 = "3.3 and 5"},
    revisions::msnip,
    true};

class TransmitRules : SourceRules {
 public:
  explicit TransmitRules(World& capture) : SourceRules(capture) {
    receivers_.joined.connect<&TransmitRules::on_joined>(this);
    sources.his.connect<&TransmitRules::on_his>(this);
    sources.report.connect<&TransmitRules::on_report>(this);
  }

 private:
  using Receiver = Receivers::Receiver;
  struct Awaited {
    bool answer = false;
  };

  // A router has to speak up at a join and at an HIS, and must not take it back.
  void on_joined(const Receivers::Change& change) {
    for (const Source* source : sources.meant_by(change.channel.source, change.link)) {
      expect(*source, change.channel.group, *source->last, change.frame);
    }
  }

  void on_his(const HisSeen& seen) {
    if (seen.standing != Standing::accepted) return;
    // One look at the source's channels serves a whole burst of HISs.
    if (!receivers_.names(seen.sender.address) || std::exchange(awaited_[seen.sender].answer, true))
      return;
    world.timers.at(world.now() + world.reaction, [this, &source = seen.source, his = seen.his] {
      awaited_[source.node].answer = false;
      for (const Address& group : receivers_.groups_of(source.node.address))
        judge(source, group, his, his.frame);
    });
  }

  void on_report(const ReportSeen& seen) {
    for (const Record& record : seen.records) {
      if (record.type != RecordType::hold || !seen.source.last) continue;
      const Statement* before = seen.source.statement(seen.sender, record.group);
      if (before != nullptr && before->type == RecordType::hold) continue;
      expect(seen.source, record.group, *seen.source.last, seen.packet.frame);
    }
  }

  void expect(const Source& source, const Address& group, const HeardHis& his, FrameNumber frame) {
    world.timers.at(world.now() + world.reaction,
                    [this, &source, group, his, frame] { judge(source, group, his, frame); });
  }

  void judge(const Source& source, const Address& group, const HeardHis& his, FrameNumber frame) {
    const Node& host = source.node;
    const Time asked = world.now() - world.reaction;
    const bool managed = discovery.manages(host.link, group)
                             .value_or(GroupRange::ssm(group.family()).contains(group));
    const auto receiver =
        managed && his.tracking(world.now()) ? receiver_of(host, group, asked) : std::nullopt;
    if (!receiver) return;
    const auto told = source.about(group);
    if (const auto record = std::ranges::find_if(told, &Statement::live); record != told.end()) {
      if (record->announced && record->since >= asked && receiver->since == asked) {
        serving_[{&host.link, receiver->link}] = record->router;
      }
      return missing_.met(*record->router);
    }

    // A HOLD that is newer than that followed a TRANSMIT, and is judged in its turn.
    if (std::ranges::any_of(told, [&](const Statement& hold) { return hold.since > asked; }))
      return;

    const Node* router = responsible_router(source, *receiver);
    if (router == nullptr) return;
    if (excludes(*router, group)) return;
    if (discovery.has_proxy(host.link) || told_on_another_port(source, group, *router)) {
      return missing_.out_of_sight(*router);
    }
    suspect({*router, frame, asked, host.address, group}, source, *receiver, his);
  }

  void suspect(const Place& place, const Source& source, const Receiver& receiver,
               const HeardHis& his) {
    const Node& router = place.subject;
    const bool reports = sources.has_reported(router);
    // A router that restarts has to hear both the host and the receiver again.
    const Time joined = std::max(receiver.renewed, router.link.sight.since);
    Grounds grounds{.span = {std::min(his.heard, joined), world.now()},
                    .excess = world.reaction,
                    .needs = {watched(source.records), discovery.alive(router)}};
    // Any of the link's routers may be the one that leads to the receiver.
    for (const Node* other : router.link.routers) {
      if (other->device != router.device && discovery.matters(*other)) {
        grounds.needs.push_back(unchanged(*other));
      }
    }
    const bool range_unknown = !discovery.manages(router.link, *place.group);
    if (range_unknown) grounds.needs.push_back(wait(mrd::dead_interval(mrd::default_interval)));

    // Whether routers decline MSNIP can show late.
    if (!reports) grounds.needs.push_back(wait(24h));
    grounds.plea = [this, &router, &source, reports, range_unknown, group = *place.group] {
      const auto declines = [&](const Node* each) {
        const StandingOffer& standing = discovery.own(*each).offer(each->device->life.last);
        return standing.heard() && !standing.offer.msnip && each->routes_multicast();
      };
      const bool declined = !reports && std::ranges::any_of(router.link.routers, declines);
      if (declined || excludes(router, group)) return Plea::out_of_sight();
      // A TRANSMIT that comes with the first range in sight suggests that the range is new.
      const Statement* told = source.statement(router, group);
      const bool with_range =
          range_unknown && told != nullptr &&
          abs(told->since - discovery[router].offer(world.now()).since) <= world.reaction;
      return with_range ? Plea::assuming(assume::reconfigured) : Plea{};
    };
    missing_.suspect(
        place,
        Words{
            fmt::format("TRANSMIT {} within {}", *place.group, seconds_text(tolerance.reaction)),
            "none",
            fmt::format(
                "Frame {} shows a receiver of ({}, {}), and the source is not told in time.{}",
                receiver.frame, *place.source, *place.group,
                reports ? ""
                        : " No Report of this router is seen at all: it may not run MSNIP, it may "
                          "ignore an unpadded HIS, or the capture point may not see unicast.")},
        std::move(grounds));
  }

  bool excludes(const Node& router, const Address& group) {
    const auto& range = discovery[router].offer(world.now()).offer.range;
    return range && !range->contains(group) && discovery.fixed_range(router.link.family) == nullptr;
  }

  /// The receiver that has been there longest, if it was by `time` and cannot be another host's.
  std::optional<Receiver> receiver_of(const Node& host, const Address& group, Time time) {
    std::optional<Receiver> oldest;
    for (const Receiver& receiver : receivers_.of({host.address, group})) {
      const auto local = receiver.link->nodes.find(host.address);
      const Source* namesake =
          local == receiver.link->nodes.end() ? nullptr : sources.find(*local->second);
      const bool anothers = namesake != nullptr && &namesake->node != &host && namesake->last;
      if (!anothers && receiver.since <= (oldest ? oldest->since : time)) oldest = receiver;
    }
    return oldest;
  }

  const Node* responsible_router(const Source& source, const Receiver& receiver) {
    const Link& link = source.node.link;
    const auto known = serving_.find({&link, receiver.link});
    const auto rank = [&](const Node* router) {
      const bool reports = sources.has_reported(*router);
      const bool leads = (receiver.link == &link && router->address == receiver.upstream) ||
                         (known != serving_.end() && known->second == router);
      return std::tuple(
          discovery.matters(*router), leads,
          reports || discovery[*router].offer(world.now()).offer.msnip,
          queriers.is_querier(*router->device->name),
          std::ranges::count(source.reporters, router) > 0 && router->device->name != router);
    };
    const auto best = std::ranges::max_element(link.routers, [&](const Node* a, const Node* b) {
      return std::pair(rank(a), b->address) < std::pair(rank(b), a->address);
    });
    return best != link.routers.end() && discovery.matters(**best) ? *best : nullptr;
  }

  /// A link on which the router is not heard is no port of the same bridge.
  bool told_on_another_port(const Source& source, const Address& group, const Node& router) {
    const Source* twin = bridged_.answered_elsewhere(source);
    return twin != nullptr && twin->node.link.nodes.contains(router.address) &&
           (twin->transmits(group) || world.now() <= twin->records.gap);
  }

  Receivers& receivers_ = world.part<Receivers>();
  BridgedHosts& bridged_ = world.part<BridgedHosts>();
  Per<Node, Awaited> awaited_;
  Check missing_{world, report_missing_transmit};
  /// By a source's link and a receiver's, the router that was last seen to pass a join on.
  std::map<std::pair<const Link*, const Link*>, const Node*> serving_;
};

}  // namespace

void add_transmit_rules(World& world) { world.part<TransmitRules>(); }

}  // namespace msnip::conformance
