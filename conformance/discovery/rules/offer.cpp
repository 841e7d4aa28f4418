// How a router words its offer of MSNIP: the ranges, and the options that carry them.

#include <algorithm>

#include "conformance/discovery/rules.hpp"
#include "conformance/discovery/tracker.hpp"
#include "conformance/engine/check.hpp"
#include "src/wire/groups.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule range_prefix{
    "range.prefix",
    Severity::error,
    "Invalid range",
    "A range in a Range Map or an SSM Range option is not wholly multicast, has a mask longer "
    "than 32 bits, or from magma-02 on covers part of 224.0.0.0/24.",
    {.magma_06 = "4.1.2", .idmr_01 = "4.1.2 and 9.1", .idmr_00 = "6.1", .mrdssm_03 = "2 and 3"}};

constexpr Rule discovery_option_format{
    "discovery.option-format",
    Severity::error,
    "Malformed MSNIP option",
    "The Operation option has the wrong length or padding that is not zero, or the SSM Range "
    "option does not end with a whole range or has bits set after a prefix. The ND option's type "
    "is shared with other experiments, so it is judged only on a link that carries MSNIP.",
    {.magma_06 = "4.1.1", .idmr_01 = "4.1.1 and 4.1.2"},
    revisions::discovery};

constexpr Rule discovery_range_option{
    "discovery.range-option",
    Severity::warning,
    "SSM Range option missing or repeated",
    "An IPv4 Advertisement with the Operation option has no SSM Range option, so hosts learn no "
    "range from it, or has several, of which only the last counts.",
    {.magma_06 = "4.1.2", .idmr_01 = "4.1.2", .mrdssm_03 = "2 and 3"},
    revisions::discovery};

class OfferRules : Part {
 public:
  explicit OfferRules(World& capture) : Part(capture) {
    for (const Protocol protocol : {Protocol::mrd, Protocol::nd, Protocol::msnip}) {
      world.on(protocol).connect<&OfferRules::on_message>(this);
    }
  }

 private:
  void on_message(const Seen& seen) {
    if (seen.message.checksum_status == ChecksumStatus::bad) return;
    if (const auto* map = seen.message.as<RangeMap>()) {
      judge_ranges(seen, map->ranges);
    } else if (const auto* advertisement = seen.message.as<Advertisement>()) {
      const bool idmr = seen.link.revisions().within(revisions::range_map);
      judge_options(seen.citing(idmr ? nullptr : &Rule::Sections::mrdssm_03), *advertisement);
    } else if (const auto* nd = seen.message.as<NdAdvertisement>()) {
      for (const NdOption& option : nd->options) {
        if (option.operation) judge_nd_option(seen, option);
      }
    }
  }

  void judge_ranges(const Seen& seen, const auto& ranges) {
    const bool spares_local = seen.link.revisions().within(revisions::excludes_local_groups);
    for (const Range& range : ranges) {
      const auto prefix = multicast_prefix(range);
      const bool local = prefix && (prefix->contains(groups::local_control) ||
                                    groups::local_control.contains(*prefix));
      const bool valid = prefix && !(local && spares_local);
      prefix_.expect(valid, seen, [&] {
        return Words{
            local ? "a range outside 224.0.0.0/24" : "a multicast prefix of at most 32 bits",
            fmt::format("{}/{}", range.prefix, range.mask_length),
            fmt::format("The {} names a range that MSNIP cannot manage.", name(seen.message.body))};
      });
      if (!valid) return;
    }
  }

  void judge_options(const Seen& seen, const Advertisement& advertisement) {
    // After an RFC 4286 Advertisement, bytes that are not all options may be anything (reading 4).
    const bool zero_padded = std::ranges::none_of(seen.message.trailing, std::identity());
    if (advertisement.format == DiscoveryFormat::rfc4286 && !zero_padded && !seen.message.fault &&
        !discovery_[seen.link].has_msnip) {
      return;
    }

    bool operation = false;
    unsigned range_options = 0;
    for (const DiscoveryOption& option : advertisement.options) {
      if (option.kind == DiscoveryOption::Kind::operation) {
        operation = true;
        option_format_.expect(option.length == 0, seen, [&] {
          return Words{"length 0", fmt::format("length {}", option.length.value_or(0)),
                       "The Operation option has the wrong length."};
        });
      } else if (option.kind == DiscoveryOption::Kind::ssm_range) {
        ++range_options;
        judge_range_option(seen, option);
      }
    }
    if (!operation || seen.message.fault) return;
    range_option_.expect(range_options == 1, seen, [&] {
      return Words{"1 SSM Range option", std::to_string(range_options),
                   range_options == 0
                       ? "The router offers MSNIP without saying for which groups."
                       : "The Advertisement has several ranges, and only the last counts."};
    });
  }

  void judge_range_option(const Seen& seen, const DiscoveryOption& option) {
    // Zero bytes after the last range read as ranges of length 0, or as idmr-01's longer encoding.
    const auto is_filler = [](const Range& range) { return range.mask_length == 0; };
    const auto& compact = option.compact_ranges;
    const bool filled = compact.size() > 1 && !is_filler(*compact.begin()) &&
                        std::ranges::any_of(compact, is_filler);
    if (filled || (!option.fixed_ranges.empty() &&
                   seen.link.revisions().within(revisions::holdtime_layout))) {
      return option_format_.broken(at(seen), [&] {
        return Words{"as many bytes of each prefix as its mask needs",
                     fmt::format("length {}", option.length.value_or(0)),
                     "The SSM Range option has the wrong length."};
      });
    }
    judge_ranges(seen, compact);
    judge_ranges(seen, option.fixed_ranges);
    constexpr unsigned longest_mask = 32;
    if (!option.data.empty() && option.data.front() > longest_mask) {
      return prefix_.broken(at(seen), [&] {
        return Words{"a mask of at most 32 bits", counted(option.data.front(), "bit"),
                     "The Advertisement names a range that MSNIP cannot manage."};
      });
    }
    option_format_.expect(option.data.empty(), seen, [&] {
      return Words{"whole ranges", counted(option.data.size(), "byte") + " left over",
                   "The SSM Range option has the wrong length."};
    });
    for (const Range& range : option.compact_ranges) {
      const Address clean = range.prefix.masked(range.mask_length);
      option_format_.expect(range.prefix == clean, seen, [&] {
        return Words{fmt::format("{}/{}", clean, range.mask_length),
                     fmt::format("{}/{}", range.prefix, range.mask_length),
                     "The padding bits after a prefix in the SSM Range option are not zero."};
      });
    }
  }

  void judge_nd_option(const Seen& seen, const NdOption& option) {
    const Revisions spoken = seen.link.revisions();
    const bool may_be_empty = spoken.overlaps(revisions::empty_nd_option);
    const bool may_be_padded = !spoken.within(revisions::empty_nd_option);
    const bool sized = option.length == 0 ? may_be_empty : option.length == 1 && may_be_padded;
    if (sized && std::ranges::none_of(option.data, std::identity()))
      return option_format_.met(seen.sender);

    // The link may show only later that it carries MSNIP.
    const bool& has_msnip = discovery_[seen.link].has_msnip;
    option_format_.suspect(
        at(seen),
        sized ? Words{"six zero bytes", hex(option.data),
                      "The Operation option's padding is not zero."}
              : Words{may_be_padded ? "length 1" : "length 0",
                      fmt::format("length {}", option.length.value_or(0)),
                      "The Operation option has the wrong length."},
        {.span = {world.now(), world.now()},
         .needs = {wait(has_msnip || !seen.packet.timed ? 0h : 24h)},
         .plea = [&has_msnip] { return has_msnip ? Plea{} : Plea::out_of_sight(); }});
  }

  Discovery& discovery_ = world.part<Discovery>();
  Check prefix_{world, range_prefix};
  Check option_format_{world, discovery_option_format};
  Check range_option_{world, discovery_range_option};
};

}  // namespace

void add_offer_rules(World& world) { world.part<OfferRules>(); }

}  // namespace msnip::conformance
