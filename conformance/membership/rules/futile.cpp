// Joins that no router acts on.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule member_unspecified{
    "member.unspecified",
    Severity::warning,
    "MLD Reports from no address",
    "A host goes on reporting from :: for more than 10 s, which is longer than address detection "
    "takes. Routers discard these Reports. A link that comes up again starts afresh.",
    {.rfc3810 = "5.2.13", .rfc3590 = "4"},
    revisions::all,
    true};

constexpr Rule member_ssm{
    "member.ssm",
    Severity::warning,
    "SSM group joined without a source",
    "A host asks for every source of a group in 232/8 or ff3x::/32, by EXCLUDE or in an older "
    "version. Routers ignore that, so nothing arrives. An older querier can force it on the host, "
    "and the finding then names that querier.",
    {.rfc4604 = "2.2.1 and 2.2.2"},
    revisions::all};

class FutileRules : Follower {
 public:
  explicit FutileRules(World& capture) : Follower(capture) {
    tracker.claim.connect<&FutileRules::on_claim>(this);
  }

 private:
  void on_claim(const Claim& claim) {
    if (claim.before.group.source_specific && claim.after.is_member()) judge_sources(claim);
    if (claim.seen.link.family == Family::ipv6 && !claim.seen.lan.nameless.empty() &&
        std::exchange(judged_, claim.seen.packet.frame) != claim.seen.packet.frame) {
      judge_address(claim);
    }
  }

  void judge_sources(const Claim& claim) {
    ssm_.expect(!claim.after.excludes, claim.place(), [&] {
      const Family family = claim.seen.link.family;
      const auto& rounds = claim.seen.lan.general;
      const auto older = std::find_if(rounds.rbegin(), rounds.rend(), [](const Asked& asked) {
        return asked.version != Version::igmpv3;
      });
      const std::string cause =
          claim.older() && older != rounds.rend()
              ? fmt::format(" The {} Queries of {} keep it from naming one.",
                            name(older->version, family), older->sender->address)
              : "";
      return Words{"a join that names a source",
                   claim.older() ? fmt::format("an {} Report", name(claim.seen.version, family))
                                 : "EXCLUDE mode",
                   fmt::format("The host joins {} without a source, so nothing will arrive.{}",
                               claim.before.group.address, cause)};
    });
  }

  void judge_address(const Claim& claim) {
    const Node& node = claim.seen.sender;
    const std::pair key(node.link.index, node.station);
    if (!node.address.is_unspecified()) {
      const auto run = nameless_.extract(key);
      if (!run.empty()) unspecified_.met(node);
      return;
    }
    Time& since = nameless_.try_emplace(key, world.now()).first->second;
    since = std::max(since, node.device->restarted);
    const Duration spent = world.now() - since;
    if (spent <= tracker.repeat_time) return;
    unspecified_.suspect(
        at(claim.seen.citing(claim.older() ? &Rule::Sections::rfc3590 : claim.seen.document)),
        Words{"a link-local address, once address detection is over",
              fmt::format(":: after {}", seconds_text(spent)),
              "The host still reports from no address, so routers discard its Reports."},
        {.span = {since, world.now()}, .needs = {watched(claim.before.host.sight)}});
  }

  std::map<std::pair<std::size_t, std::uint64_t>, Time> nameless_;  // by link and station
  FrameNumber judged_ = 0;
  Check unspecified_{world, member_unspecified};
  Check ssm_{world, member_ssm};
};

}  // namespace

void add_futile_rules(World& world) { world.part<FutileRules>(); }

}  // namespace msnip::conformance::membership
