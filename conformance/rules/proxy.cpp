// IGMP and MLD proxies (magma-06, 11). A link on which a named proxy acts as a router is downstream
// of it, and every other link with a router may be upstream.

#include <algorithm>

#include "conformance/rules/families.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule proxy_forward{
    "proxy.forward",
    Severity::warning,
    "Proxy does not forward an HIS",
    "A proxy that --proxy names, and that offers MSNIP downstream, does not pass an HIS on to any "
    "upstream link of the capture within the time to react.",
    {"11"},
    revisions::magma,
    true};

constexpr Rule proxy_operation_option{
    "proxy.operation-option",
    Severity::warning,
    "Proxy's Operation option does not follow upstream",
    "Downstream, a named proxy never advertises although upstream offers MSNIP, or its Operation "
    "option differs from what upstream has said for more than a minute.",
    {"11"},
    revisions::magma,
    true};

constexpr Rule proxy_range{
    "proxy.range",
    Severity::error,
    "Proxy advertises a range of its own",
    "A named proxy advertises a range downstream that no upstream router advertised, in a capture "
    "that shows upstream for more than a minute both before and after.",
    {"11"},
    revisions::magma,
    true};

class ProxyRules final : public RuleFamily {
 public:
  explicit ProxyRules(World& capture) : RuleFamily(capture) {
    if (settings.proxies.empty()) {
      for (Check* check : {&forward_, &operation_option_, &range_}) check->inapplicable();
      return;
    }
    world.events.his.connect<&ProxyRules::on_his>(this);
    world.events.offer.connect<&ProxyRules::on_offer>(this);
    world.events.last_call.connect<&ProxyRules::on_last_call>(this);
  }

 private:
  /// The multicast routers that are upstream of a proxy.
  [[nodiscard]] std::vector<const Node*> upstream_of(const Node& proxy) const {
    std::vector<const Node*> routers;
    for (const Link& link : world.links) {
      if (link.has_proxy || link.family != proxy.link.family) continue;
      std::ranges::copy_if(link.routers, std::back_inserter(routers), [](const Node* node) {
        return node->router->multicast || node->router->advertised.offer.msnip;
      });
    }
    return routers;
  }

  void on_his(const HisSeen& seen) {
    if (!seen.link.has_proxy || seen.standing != Standing::accepted) return;
    for (Node* proxy : seen.link.routers) {
      const StandingOffer& advertised = proxy->router->advertised;
      if (!world.is_proxy(*proxy) || (advertised.heard() && !advertised.offer.msnip)) continue;
      forward_.undecided();
      world.timers.at(
          world.now() + world.reaction(),
          [this, proxy, &host = seen.sender, his = seen.his] { judge_forward(*proxy, host, his); });
    }
  }

  void judge_forward(Node& proxy, const Node& host, const HeardHis& his) {
    const Time sent = his.interest.heard;
    bool forwarded = false;
    for_namesakes(host, [&](const Node& copy) {
      forwarded =
          forwarded || (!copy.host.history.empty() && copy.host.history[0].interest.heard >= sent);
    });
    if (forwarded) return forward_.pass();
    if (std::ranges::none_of(upstream_of(proxy),
                             [&](const Node* router) { return router->link.since <= sent; }))
      return;
    forward_.fail_if_alive(
        proxy, sent, world.now(),
        forward_.breach({proxy, his.frame, sent, host.address},
                        {"the HIS upstream within " + seconds_text(tolerance.reaction), "none",
                         fmt::format("The proxy does not forward the HIS of {}.", host.address)}));
  }

  void on_offer(const OfferSeen& seen) {
    if (seen.protocol == Protocol::msnip || !world.is_proxy(seen.sender)) return;
    judge_option(seen);
    if (seen.link.family != Family::ipv4 || !seen.offer.range || seen.offer.flawed) return;
    range_.undecided();
    world.timers.at(world.now() + settling_,
                    [this, place = Place{seen.sender, seen.packet.frame, world.now()},
                     range = *seen.offer.range] { judge_range(place, range); });
  }

  void judge_option(const OfferSeen& seen) {
    std::optional<bool> offered;
    for (const Node* router : upstream_of(seen.sender)) {
      const StandingOffer& standing = router->router->advertised;
      if (!standing.live(world.now())) continue;
      // The proxy may have started after upstream last spoke.
      const bool heard =
          standing.last > std::max(seen.sender.first_heard, seen.sender.router->restarted) &&
          seen.sender.first_heard != never && world.now() - seen.sender.first_heard > settling_;
      if (world.now() - standing.since <= settling_ || !heard || offered == !standing.offer.msnip) {
        return operation_option_.undecided();
      }
      offered = standing.offer.msnip;
    }
    if (!offered) return operation_option_.undecided();
    operation_option_.expect(seen.offer.msnip == offered, seen, [&] {
      const auto text = [](bool option) {
        return option ? "the Operation option" : "no Operation option";
      };
      return Words{fmt::format("{}, as upstream", text(*offered)), text(seen.offer.msnip),
                   "The proxy's offer of MSNIP does not follow upstream's."};
    });
  }

  void judge_range(const Place& place, const GroupRange& range) {
    GroupRange heard;
    bool watched = false;
    for (const Node* router : upstream_of(place.subject)) {
      heard = heard | router->router->ever_offered;
      const StandingOffer& standing = router->router->offer(world.now());
      watched = watched || (standing.heard() && place.time - standing.first > settling_ &&
                            standing.last > place.time);
    }
    if (!watched) return;
    range_.expect(heard.contains(range), place, [&] {
      return Words{"at most " + heard.to_string(), range.to_string(),
                   "The proxy advertises a range that it did not hear upstream."};
    });
  }

  void on_last_call(Result& /*result*/) {
    for (const Link& link : world.links) {
      for (const Node* proxy : link.routers) {
        if (!world.is_proxy(*proxy) || proxy->router->advertised.heard()) continue;
        const Duration span = proxy->last_heard - proxy->first_heard;
        const auto upstream = upstream_of(*proxy);
        const auto offering = std::ranges::find_if(
            upstream, [](const Node* router) { return router->router->advertised.offer.msnip; });
        if (span <= advertising_span(link.family) || offering == upstream.end()) continue;
        operation_option_.fail(
            {*proxy, (*offering)->router->advertised.frame, proxy->last_heard},
            {"Advertisements downstream", "none in " + seconds_text(span),
             "Upstream offers MSNIP, but the proxy never advertises, so hosts behind it flood."});
      }
    }
  }

  const Duration settling_ = mrd::dead_interval(mrd::default_interval);
  Check forward_{world, proxy_forward};
  Check operation_option_{world, proxy_operation_option};
  Check range_{world, proxy_range};
};

}  // namespace

FamilyPointer proxy_rules(World& world) { return std::make_unique<ProxyRules>(world); }

}  // namespace msnip::conformance
