#include "src/model/validation.hpp"

#include <algorithm>
#include <stdexcept>

#include "src/model/member.hpp"
#include "src/model/querier.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

constexpr Duration longest_field = 65535s;

template <class... Args>
void require(bool met, fmt::format_string<Args...> complaint, Args&&... args) {
  if (!met) throw std::invalid_argument(fmt::format(complaint, std::forward<Args>(args)...));
}

void require_within(std::string_view what, Duration value, Duration least, Duration most) {
  if (least <= value && value <= most) return;
  throw std::invalid_argument(fmt::format("the {} is {}, and must be from {} to {}", what,
                                          seconds_text(value), seconds_text(least),
                                          seconds_text(most)));
}

void validate_robustness(unsigned robustness) {
  require(robustness >= 1 && robustness <= 255, "the robustness is {}, and must be from 1 to 255",
          robustness);
}

void validate_mtu(std::size_t mtu, Family family) {
  const std::size_t least = family == Family::ipv4 ? 576 : 1280;
  require(mtu >= least, "the MTU is {}, and must be at least {}", mtu, least);
}

/// In IPv4, a member or querier may have no address.
void validate_speaker(const Address& address, MembershipVersion version) {
  if (address.family() == Family::ipv4 && address.is_unspecified()) return;
  validate_address(address, address.family(), Revision::magma_06);
  require(address.family() == Family::ipv4 || version != MembershipVersion::igmpv1,
          "IPv6 has no version like IGMPv1");
}

void validate_timers(const Timers& timers) {
  validate_robustness(timers.robustness);
  require_within("HIS interval", timers.his_interval, 1s, longest_field);
  require_within("map interval", timers.map_interval, 1s, longest_field);
  require_within("start-up interval", timers.startup_interval, 10ms, longest_field);
  require_within("report interval", timers.report_interval, 10ms, longest_field);
}

}  // namespace

void validate_address(const Address& address, Family family, Revision revision) {
  require(revisions::msnip.overlaps(revision), "{} is no revision of MSNIP", name(revision));
  require(family == Family::ipv4 || revisions::holdtime_layout.overlaps(revision),
          "{} has no IPv6; {} do", name(revision), revisions::holdtime_layout);
  require(address.family() == family, "{} is not an {} address, as the first one is", address,
          family_name(family));
  require(!address.is_multicast() && !address.is_unspecified(), "{} is not a unicast address",
          address);
}

void validate(const MemberConfig& config) {
  validate_speaker(config.address, config.version);
  validate_robustness(config.robustness);
  validate_mtu(config.mtu, Family::ipv4);  // below IPv6's least it only splits its Reports sooner
  if (config.repeat_interval) require_within("repeat interval", *config.repeat_interval, 10ms, 1h);
}

void validate(const QuerierConfig& config) {
  const auto& [address, version, timers, mtu] = config;
  validate_speaker(address, version);
  require(address.family() == Family::ipv4 || address.is_link_local(),
          "{} is not link-local, as an IPv6 router's address must be", address);
  validate_mtu(mtu, address.family());
  validate_robustness(timers.robustness);
  require_within("query interval", timers.interval, 1s, QueryTimers::max_interval);
  require_within("query response time", timers.response, 100ms,
                 std::min(timers.interval - 100ms, QueryTimers::max_response));
  require_within("last member interval", timers.last_member_interval, 100ms, 25500ms);
}

void validate(const HostConfig& config) {
  require(!config.addresses.empty(), "a host needs an address");
  for (const Address& address : config.addresses) {
    validate_address(address, config.addresses.front().family(), config.revision);
    require(std::ranges::count(config.addresses, address) == 1, "{} is given twice", address);
  }
  validate_timers(config.timers);
  require_within("holdtime (robustness x HIS interval + 1 s)",
                 holdtime_for(config.timers.robustness, config.timers.his_interval), 1s,
                 longest_field);
  if (config.range) validate_range(*config.range, config.addresses[0].family(), config.revision);
  require(config.hold_off >= Duration{}, "the hold-off must not be negative");
  require(!config.suppress_his || !config.filter,
          "a host that suppresses HISs cannot also filter (magma-06, 10.2)");
}

void validate(const RouterConfig& config) {
  require(!config.interfaces.empty(), "a router needs an interface");
  const Family family = config.interfaces.front().address.family();
  for (const RouterInterface& interface : config.interfaces) {
    validate_address(interface.address, family, config.revision);
    validate(querier_config(config, interface));
  }
  validate_timers(config.timers);
  if (config.range) validate_range(*config.range, family, config.revision);

  const bool rfc = revisions::rfc4286.overlaps(config.revision);
  require_within("advertisement interval",
                 config.advertisement_interval.value_or(mrd::default_interval),
                 rfc ? mrd::min_interval : mrd::min_draft_interval, mrd::max_interval);
  require_within("router lifetime", config.router_lifetime, 0s, longest_field);
}

void validate_range(const GroupRange& range, Family family, Revision revision) {
  // As many as an SSM Range option is sure to hold (idmr-01, 4.1.2).
  constexpr std::size_t most = 50;
  require(range.prefixes().size() <= most, "the range has {} prefixes, and the limit is {}",
          range.prefixes().size(), most);
  for (const Prefix& block : range.prefixes()) {
    require(block.is_multicast() && block.address().family() == family,
            "{} is not a range of {} groups", block, family_name(family));
    const bool local =
        block.contains(groups::local_control) || groups::local_control.contains(block);
    require(!local || !revisions::excludes_local_groups.overlaps(revision),
            "{} overlaps {}, which {} forbids", block, groups::local_control, name(revision));
  }
}

void validate_channel(const Address& source, const Address& group, Family family) {
  require(group.is_multicast() && group.family() == family, "{} is not an {} group", group,
          family_name(family));
  require(source.is_unspecified() || (!source.is_multicast() && source.family() == family),
          "{} is not an {} source", source, family_name(family));
}

}  // namespace msnip
