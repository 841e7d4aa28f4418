// IGMP and MLD proxies (magma-06, 11). A link on which a named proxy acts as a router is downstream
// of it, and every other link with a router may be upstream.

#include "conformance/discovery/rules.hpp"
#include "conformance/msnip/tracker.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule proxy_forward{
    "proxy.forward",
    Severity::warning,
    "Proxy does not forward an HIS",
    "A proxy that --proxy names, and that offers MSNIP downstream, does not pass an HIS on to any "
    "upstream link of the capture within the time to react.",
    {.magma_06 = "11"},
    revisions::magma,
    true};

constexpr Rule proxy_operation_option{
    "proxy.operation-option",
    Severity::warning,
    "Proxy's Operation option does not follow upstream",
    "Downstream, a named proxy never advertises although upstream offers MSNIP, or its Operation "
    "option differs from what upstream has said for more than a minute.",
    {.magma_06 = "11"},
    revisions::magma,
    true};

constexpr Rule proxy_range{
    "proxy.range",
    Severity::error,
    "Proxy advertises a range of its own",
    "A named proxy advertises a range downstream that no upstream router advertised, in a capture "
    "that shows upstream for more than a minute both before and after.",
    {.magma_06 = "11"},
    revisions::magma,
    true};

class ProxyRules : SourceRules {
 public:
  explicit ProxyRules(World& capture) : SourceRules(capture) {
    if (settings.proxies.empty()) {
      for (Check* check : {&forward_, &operation_option_, &range_}) check->inapplicable();
      return;
    }
    sources.his.connect<&ProxyRules::on_his>(this);
    discovery.offer.connect<&ProxyRules::on_offer>(this);
    world.ending.connect<&ProxyRules::on_ending>(this);
  }

 private:
  [[nodiscard]] std::vector<const Node*> upstream_of(const Node& proxy) const {
    std::vector<const Node*> routers;
    for (const Link& link : world.network.links) {
      if (discovery.has_proxy(link) || link.family != proxy.link.family) continue;
      std::ranges::copy_if(link.routers, std::back_inserter(routers),
                           [&](const Node* router) { return discovery.matters(*router); });
    }
    return routers;
  }

  /// Each of the link's proxies once, by the address that the user gave.
  void for_proxies(const Link& link, const auto& visit) const {
    for (const Node* router : link.routers) {
      if (std::ranges::count(settings.proxies, router->address) > 0) visit(*router);
    }
  }

  void on_his(const HisSeen& seen) {
    if (seen.standing != Standing::accepted) return;
    for_proxies(seen.link, [&](const Node& proxy) {
      const StandingOffer& advertised = discovery[proxy].options;
      if (advertised.heard() && !advertised.offer.msnip) return;
      world.timers.at(
          world.now() + world.reaction,
          [this, &proxy, &host = seen.sender, his = seen.his] { judge_forward(proxy, host, his); });
    });
  }

  void judge_forward(const Node& proxy, const Node& host, const HeardHis& his) {
    bool forwarded = false;
    for_namesakes(host, [&](const Node& node) {
      const Source* copy = sources.find(node);
      forwarded |= copy != nullptr && !copy->history.empty() && copy->history[0].heard >= his.heard;
    });
    if (forwarded) return forward_.met(proxy);
    const auto shows = [&](const Node* router) { return router->link.sight.covers(his.heard); };
    if (std::ranges::none_of(upstream_of(proxy), shows)) return forward_.out_of_sight(proxy);
    forward_.suspect({proxy, his.frame, his.heard, host.address},
                     Words{"the HIS upstream within " + seconds_text(tolerance.reaction), "none",
                           fmt::format("The proxy does not forward the HIS of {}.", host.address)},
                     {.span = {his.heard, world.now()},
                      .excess = world.reaction,
                      .needs = {discovery.alive(proxy)}});
  }

  void on_offer(const OfferSeen& seen) {
    if (seen.protocol == Protocol::msnip || !discovery.is_proxy(seen.sender)) return;
    judge_option(seen);
    if (seen.link.family != Family::ipv4 || !seen.offer.range || seen.offer.flawed) return;
    // Upstream has to be watched on both sides of the Advertisement.
    range_.suspect(at(seen),
                   [this, &proxy = seen.sender, range = *seen.offer.range] {
                     return Words{"at most " + upstream_range(proxy).to_string(), range.to_string(),
                                  "The proxy advertises a range that it did not hear upstream."};
                   },
                   {.span = {world.now(), world.now()},
                    .needs = {wait(settling_)},
                    .plea = [this, place = at(seen), range = *seen.offer.range] {
                      if (upstream_range(place.subject).contains(range)) return Plea::cleared();
                      const auto spans_it = [&](const Node* router) {
                        const StandingOffer& standing = discovery.own(*router).offer(world.now());
                        return standing.heard() && place.time - standing.first > settling_ &&
                               standing.last > place.time;
                      };
                      const bool shown = world.now() >= place.time + settling_ &&
                                         std::ranges::any_of(upstream_of(place.subject), spans_it);
                      return shown ? Plea{} : Plea::out_of_sight();
                    }});
  }

  [[nodiscard]] GroupRange upstream_range(const Node& proxy) const {
    GroupRange heard;
    for (const Node* router : upstream_of(proxy))
      heard = heard | discovery.own(*router).ever_offered;
    return heard;
  }

  void judge_option(const OfferSeen& seen) {
    const Node& proxy = seen.sender;
    const Time now = world.now();
    std::optional<bool> offered;
    for (const Node* router : upstream_of(proxy)) {
      const StandingOffer& standing = discovery.own(*router).options;
      if (!standing.live(now)) continue;
      // The proxy may have started after upstream last spoke.
      const bool heard = standing.last > std::max(proxy.first_heard, proxy.device->restarted) &&
                         proxy.first_heard != never && now - proxy.first_heard > settling_;
      if (now - standing.since <= settling_ || !heard || offered == !standing.offer.msnip) {
        return operation_option_.out_of_sight(proxy);
      }
      offered = standing.offer.msnip;
    }
    if (!offered) return operation_option_.out_of_sight(proxy);
    operation_option_.expect(seen.offer.msnip == offered, seen, [&] {
      const auto text = [](bool on) { return on ? "the Operation option" : "no Operation option"; };
      return Words{fmt::format("{}, as upstream", text(*offered)), text(seen.offer.msnip),
                   "The proxy's offer of MSNIP does not follow upstream's."};
    });
  }

  void on_ending() {
    for (const Link& link : world.network.links) {
      for_proxies(link, [&](const Node& proxy) {
        const Time last = proxy.device->life.last;
        const Duration span = last - proxy.first_heard;
        if (discovery[proxy].options.heard() || span <= advertising_span(link.family)) return;
        for (const Node* router : upstream_of(proxy)) {
          const StandingOffer& standing = discovery.own(*router).options;
          if (!standing.offer.msnip) continue;
          return operation_option_.broken({proxy, standing.frame, last}, [&] {
            return Words{
                "Advertisements downstream", "none in " + seconds_text(span),
                "Upstream offers MSNIP, but the proxy never advertises, so hosts behind it flood."};
          });
        }
      });
    }
  }

  const Duration settling_ = mrd::dead_interval(mrd::default_interval);
  Check forward_{world, proxy_forward};
  Check operation_option_{world, proxy_operation_option};
  Check range_{world, proxy_range};
};

}  // namespace

void add_proxy_rules(World& world) { world.part<ProxyRules>(); }

}  // namespace msnip::conformance
