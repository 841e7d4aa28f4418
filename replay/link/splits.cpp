#include "replay/link/splits.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <span>

#include "replay/link/crossings.hpp"
#include "replay/link/disjoint_sets.hpp"
#include "replay/shell_word.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

/// The sides that some crossings connect.
class SideGroup {
 public:
  SideGroup(const Survey& survey, std::vector<Survey::SideId> sides)
      : survey_(&survey), sides_(std::move(sides)) {}

  void add(const Crossing& crossing) {
    if (parties_.empty())
      split_ = {.asker = crossing.asker.second, .answerer = crossing.answerer.second};
    conversations_.unite(crossing.asker, crossing.answerer);
    parties_.insert({crossing.asker.second, crossing.answerer.second});
    sure_ = sure_ && crossing.sure;
  }

  Split split() {
    std::set<LinkId> links;
    for (const auto id : sides_) {
      links.insert(side(id).link);
      split_.messages += side(id).messages;
    }
    split_.links.assign(links.begin(), links.end());
    if (!interleaved()) {
      split_.kind = Split::Kind::unordered;
    } else if (!sure_ || !one_conversation_spans_it() || has_namesakes()) {
      split_.kind = Split::Kind::tangled;
    }
    return split_;
  }

 private:
  [[nodiscard]] const Survey::Side& side(Survey::SideId id) const { return survey_->sides()[id]; }

  /// Whether the checker would get their packets in turn. Separate files can be read in step.
  [[nodiscard]] bool interleaved() const {
    std::map<std::size_t, std::size_t> stretches;
    return std::ranges::all_of(sides_, [&](Survey::SideId id) {
      return stretches.try_emplace(side(id).capture, side(id).stretch).first->second ==
             side(id).stretch;
    });
  }

  /// A trunk that loses its tags one way has a conversation for each VLAN, and those are not one.
  bool one_conversation_spans_it() {
    return std::ranges::any_of(conversations_.sets(), [&](const auto& conversation) {
      std::set<Survey::SideId> spanned;
      for (const Speaker& speaker : conversation.second) spanned.insert(speaker.first);
      return spanned.size() == sides_.size();
    });
  }

  /// Whether an address is on two sides. That of a bystander may be, if both got the same frames.
  [[nodiscard]] bool has_namesakes() const {
    constexpr Duration copy_delay = std::chrono::milliseconds(1);
    std::map<Address, Time> heard;
    for (const auto id : sides_) {
      for (const auto& [address, first] : side(id).speakers) {
        const auto [before, added] = heard.try_emplace(address, first);
        if (!added && (parties_.contains(address) || abs(first - before->second) > copy_delay)) {
          return true;
        }
      }
    }
    return false;
  }

  const Survey* survey_;
  std::vector<Survey::SideId> sides_;
  DisjointSets<Speaker> conversations_;
  std::set<Address> parties_;
  bool sure_ = true;
  Split split_;
};

/// A link with sources and no router, beside one with routers and no source.
std::optional<Split> hosts_beside_routers(const Survey& survey) {
  const auto& sides = survey.sides();
  const auto hosts = std::ranges::find_if(
      sides, [](const Survey::Side& side) { return side.has_host && !side.has_router(); });
  if (hosts == sides.end()) return std::nullopt;
  const auto routers = std::ranges::find_if(sides, [&](const Survey::Side& side) {
    return side.has_router() && !side.has_host && side.link != hosts->link && overlap(side, *hosts);
  });
  if (routers == sides.end()) return std::nullopt;
  return Split{Split::Kind::possible, {hosts->link, routers->link}};
}

/// Links that share an IPv4 subnet, but none of their speakers.
std::optional<Split> divided_subnet(const Survey& survey) {
  std::map<Address, const Survey::Side*> homes;
  std::set<std::pair<const Survey::Side*, const Survey::Side*>> compared;
  for (const Survey::Side& side : survey.sides()) {
    for (const auto& speaker : side.speakers) {
      if (speaker.first.family() != Family::ipv4) continue;
      const Survey::Side* home =
          homes.try_emplace(speaker.first.masked(usual_subnet), &side).first->second;
      if (home->link == side.link || home->capture != side.capture) continue;
      const auto is_at_home = [&](const auto& each) { return home->speakers.contains(each.first); };
      if (compared.emplace(home, &side).second && overlap(*home, side) &&
          std::ranges::none_of(side.speakers, is_at_home)) {
        return Split{Split::Kind::possible, {home->link, side.link}};
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::string listed_links(const std::vector<std::string>& names) {
  constexpr std::size_t most_named = 4;
  const auto named = std::span(names).first(std::min(names.size(), most_named));
  std::string text = fmt::format("\"{}\"", fmt::join(named, "\" and \""));
  if (named.size() == names.size()) return text;
  return fmt::format("{} and {}", text, counted(names.size() - named.size(), "other"));
}

std::vector<std::string> Split::parts(const LinkTable& table) const {
  std::vector<std::string> names;
  for (const LinkId link : links) std::ranges::copy(table.parts(link), std::back_inserter(names));
  return names;
}

std::string Split::evidence() const {
  return fmt::format("{} answers {} across them", answerer, asker);
}

std::vector<Split> find_splits(const Survey& survey, const LinkTable& links) {
  if (survey.sides().size() < 2) return {};
  const std::vector<Crossing> crossings = find_crossings(survey, links);
  DisjointSets<Survey::SideId> connected;
  for (const Crossing& each : crossings) connected.unite(each.asker.first, each.answerer.first);
  std::map<Survey::SideId, SideGroup> groups;
  for (auto& [first, sides] : connected.sets()) groups.try_emplace(first, survey, std::move(sides));
  for (const Crossing& each : crossings) {
    groups.at(connected.representative(each.asker.first)).add(each);
  }

  std::vector<Split> splits;
  splits.reserve(groups.size());
  for (auto& [first, group] : groups) splits.push_back(group.split());
  if (!splits.empty()) return splits;
  if (const auto possible = hosts_beside_routers(survey)) return {*possible};
  if (const auto possible = divided_subnet(survey)) return {*possible};
  return {};
}

std::string describe(const Split& split, const LinkTable& links) {
  const std::vector<std::string> names = split.parts(links);
  const std::string listed = listed_links(names);
  const std::string flag =
      split.links.size() == links.names().size()
          ? "--join"
          : "--join-links " + shell_word(fmt::format("{}", fmt::join(names, "+")));
  switch (split.kind) {
    case Split::Kind::clear:
      return fmt::format("{} are one link, as {}; to judge them as one, give {}", listed,
                         split.evidence(), flag);
    case Split::Kind::tangled:
      return fmt::format(
          "{} may be one link, as {}, but not all the traffic agrees; if they are, give "
          "{}, and if not, --no-join",
          listed, split.evidence(), flag);
    case Split::Kind::unordered:
      return fmt::format(
          "on {}, {} answers {} from another part of the file; if cat or >> made it, give the "
          "files that it was made of, with --join; otherwise sort it with reordercap",
          listed, split.answerer, split.asker);
    case Split::Kind::possible:
      break;
  }
  return fmt::format(
      "{} may be the two directions of one link, as each has nodes that the other lacks; if they "
      "are, give {}",
      listed, flag);
}

}  // namespace msnip
