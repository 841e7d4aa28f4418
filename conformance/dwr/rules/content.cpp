// What a DWR message may contain.

#include <algorithm>
#include <deque>

#include "conformance/dwr/rules.hpp"
#include "conformance/dwr/tracker.hpp"
#include "conformance/message/rules.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule dwr_item{
    "dwr.item",
    Severity::error,
    "DWR type or data unreadable",
    "The DWR type is not one of the four, the body is no list of groups and options, or a mask is "
    "not as long as its group. A header that is too short is left to msg.length.",
    {.dwr_05 = "2.2 and 2.4"},
    revisions::dwr};

constexpr Rule dwr_parameters{
    "dwr.parameters",
    Severity::error,
    "Impossible timers in a Query",
    "A Query states a robustness of zero, or a response time that is not below its query "
    "interval. A dwr-00 Query states neither robustness nor interval, and is judged only against "
    "an interval that the user gives.",
    {.dwr_05 = "8.1 and 8.3"},
    revisions::dwr};

constexpr Rule dwr_robustness{
    "dwr.robustness",
    Severity::warning,
    "Robustness of 1 in a Query",
    "A Query states a robustness of 1, so the loss of one message can cut members off.",
    {.dwr_05 = "8.1"},
    revisions::dwr - Revision::dwr_00};

constexpr Rule dwr_mask{
    "dwr.mask",
    Severity::error,
    "Group mask that was not offered",
    "A Report or Leave has a group mask although none of the last RV general Queries offered "
    "masks, so its sender cannot merely have missed the end of an offer. It is not judged before "
    "RV Queries were seen, nor while a general Query is overdue.",
    {.dwr_05 = "2.4.3.2"},
    revisions::dwr,
    true};

/// Whether a DWR message breaks in its data, which is for dwr.item, or else for msg.length.
bool in_dwr_item(const Fault& fault) {
  return fault.field == Field::item || fault.field == Field::group || fault.field == Field::flags ||
         fault.field == Field::option_length || fault.field == Field::option_data;
}

class DwrContentRules : DwrRules {
 public:
  explicit DwrContentRules(World& capture) : DwrRules(capture) {
    domains.any_message.connect<&DwrContentRules::on_content>(this);
    domains.query.connect<&DwrContentRules::on_query>(this);
    domains.report.connect<&DwrContentRules::judge_masks>(this);
    domains.leave.connect<&DwrContentRules::judge_masks>(this);
  }

 private:
  struct Offers {
    std::deque<Time> refusals;  ///< the latest of the Queries since the last that offered masks
    bool standing = false;
  };

  void on_content(const Seen& seen) {
    const Decoded& message = seen.message;
    const Dwr& header = *message.as<Dwr>();
    const bool known =
        message.has(Field::dwr_type) && header.type <= DwrType::non_authoritative_leave;
    message_.source(seen, false);
    message_.destination(
        seen, !known || (header.type == DwrType::report && is_unicast(seen.packet.destination)));
    if (!message_.checksum(seen)) return;
    if (!message.fault || !in_dwr_item(*message.fault)) message_.length(seen);
    std::uint32_t reserved = header.reserved | header.query_reserved;
    for (const DwrItem& item : header.items)
      reserved |= item.flags & ~std::uint32_t{DwrItem::s_bit | DwrItem::i_bit};
    message_.reserved(seen, reserved);

    if (!message.has(Field::dwr_type)) return;
    if (!known) {
      return item_.broken(at(seen), [&] {
        return Words{"a DWR type from 0 to 3", fmt::format("{}", static_cast<int>(header.type)),
                     "The DWR message is of no known type, so nobody acts on it."};
      });
    }
    judge_items(seen, header);
    if (header.type == DwrType::query) judge_timers(seen, header);
  }

  void judge_items(const Seen& seen, const Dwr& header) {
    const auto& fault = seen.message.fault;
    if (fault && fault->cause == Fault::Cause::cut) return item_.out_of_sight(seen.sender);
    if (fault && !in_dwr_item(*fault)) return;
    const auto is_mask = [](const DwrItem& item) {
      return !item.group && item.option == DwrOptionNumber::group_mask;
    };
    const bool misfit =
        std::ranges::any_of(header.items, is_mask) && dwr::content_of(header).misfit_mask;
    item_.expect(!fault && !misfit, seen, [&] {
      return Words{"whole groups and options",
                   fault ? describe(*fault) : "a mask of another length than its group",
                   fmt::format("The data of the {} cannot be read.", name(seen.message.body))};
    });
  }

  void judge_timers(const Seen& seen, const Dwr& query) {
    const bool stated = query.format != DwrFormat::dwr_00;
    if (!seen.message.has(stated ? Field::robustness : Field::response_time)) return;
    if (stated && query.robustness == 0) {
      return parameters_.broken(at(seen), [] {
        return Words{"a robustness of 1 or more", "0",
                     "The Query's robustness is zero, which leaves no lifetime to its sender or "
                     "to any group."};
      });
    }
    if (stated) {
      robustness_.expect(query.robustness > 1, seen, [] {
        return Words{"a robustness of 2 or more", "1",
                     "The Query's robustness is 1, so one lost message can cut members off."};
      });
    }
    const auto interval = stated ? std::optional(query.query_interval * dwr_interval_unit)
                                 : settings.dwr_query_interval;
    if (!interval) return parameters_.out_of_sight(seen.sender);
    const Duration response = query.response_time * response_unit(query.format);
    parameters_.expect(response < *interval, seen, [&] {
      return Words{fmt::format("a response time below {}", seconds_text(*interval)),
                   seconds_text(response),
                   "The Query's response time is not below its query interval."};
    });
  }

  void on_query(const DwrSeen& seen) {
    Offers& offers = offers_[seen.domain];
    offers.standing = seen.content.masks_offered;
    if (offers.standing) return offers.refusals.clear();
    // Interior routers may never have taken in a Query that has S set.
    if (seen.content.caveats.skip || !seen.content.general()) return;
    offers.refusals.push_back(world.now());
    if (offers.refusals.size() > seen.border.timers.robustness + spare_refusals) {
      offers.refusals.pop_front();
    }
  }

  void judge_masks(const DwrSeen& seen) {
    const auto masked = std::ranges::find_if(seen.content.entries, &dwr::Entry::masked);
    if (masked == seen.content.entries.end()) return;
    const Offers& offers = offers_[seen.domain];
    if (offers.standing) return mask_.met(seen.sender);

    const Time now = world.now();
    const auto arrived = std::ranges::count_if(offers.refusals, [&](Time time) {
      return seen.domain.watched_since(time) && time < now - margins.reaction;
    });
    const unsigned robustness = seen.domain.election.timers().robustness;
    if (std::cmp_less(arrived, robustness) || !seen.domain.knows_general(now)) {
      return mask_.out_of_sight(seen.sender);
    }
    mask_.broken(at(seen, masked->groups.address()), [&] {
      return Words{"no mask", masked->groups.to_string(),
                   fmt::format("The {} has a group mask that the latest Queries did not offer. A "
                               "border router that does not know masks sees one group only.",
                               name(seen.message.body))};
    });
  }

  /// Some of the latest Queries may still be on their way.
  static constexpr std::size_t spare_refusals = 8;

  MessageRules& message_ = world.part<MessageRules>();
  Per<DwrDomain, Offers> offers_;
  Check item_{world, dwr_item};
  Check parameters_{world, dwr_parameters};
  Check robustness_{world, dwr_robustness};
  Check mask_{world, dwr_mask};
};

}  // namespace

void add_dwr_content_rules(World& world) { world.part<DwrContentRules>(); }

}  // namespace msnip::conformance
