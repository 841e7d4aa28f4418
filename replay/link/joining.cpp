#include "replay/link/joining.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "src/wire/text.hpp"

namespace msnip {
namespace {

/// A trunk has a split for each VLAN, and the first few stand for all.
constexpr std::size_t most_described = 8;

}  // namespace

Joining::Joining(LinkTable& links, const CaptureOptions& options, std::vector<FoundLink> found)
    : links_(&links), named_(options.same_links), found_(std::move(found)) {
  for (const auto& names : named_) links.join_with_insides(names);
  for (const FoundLink& link : found_) links.join(link.parts);
  if (options.join == true) links.join_all();
  if (options.join != false) survey_.emplace(options.code_points);
}

void Joining::next_capture() {
  if (survey_) survey_->next_capture();
}

void Joining::conclude() {
  if (survey_) splits_ = find_splits(*survey_, *links_);
}

std::vector<FoundLink> Joining::clear_splits() const {
  std::vector<FoundLink> found;
  for (const Split& split : splits_) {
    if (split.kind == Split::Kind::clear) found.push_back({split.parts(*links_), split.evidence()});
  }
  return found;
}

std::uint64_t Joining::stranded() const {
  std::uint64_t count = 0;
  for (const Split& split : splits_) count += split.messages;
  return count;
}

std::vector<std::string> Joining::warnings() const {
  std::vector<std::string> lines;
  tell_of_joins(lines);
  for (const auto& names : named_) {
    for (const std::string& name : names) {
      if (is_known(name)) continue;
      lines.push_back(fmt::format("no link is named \"{}\", so it was not joined", name));
    }
  }
  const std::size_t described = std::min(splits_.size(), most_described);
  for (std::size_t i = 0; i < described; ++i) lines.push_back(describe(splits_[i], *links_));
  if (splits_.size() > described) {
    lines.push_back(fmt::format("the parts of {} were not joined",
                                counted(splits_.size() - described, "more link")));
  }
  return lines;
}

void Joining::tell_of_joins(std::vector<std::string>& lines) const {
  std::map<std::string, std::string> evidence;
  for (const FoundLink& link : found_) {
    for (const std::string& part : link.parts) evidence[part] = link.evidence;
  }
  std::size_t joined = 0;
  for (LinkId link = 0; link < links_->names().size(); ++link) {
    const std::vector<std::string>& parts = links_->parts(link);
    if (parts.size() < 2 || ++joined > most_described) continue;
    std::string& line = lines.emplace_back(listed_links(parts) + " were joined as one link");
    if (const auto found = evidence.find(parts.front()); found != evidence.end()) {
      line += fmt::format(", as {}; --no-join keeps them apart", found->second);
    }
  }
  if (joined > most_described) {
    lines.push_back(
        fmt::format("the parts of {} were joined", counted(joined - most_described, "more link")));
  }
}

bool Joining::is_known(const std::string& name) const {
  const auto is_meant = [&](const std::string& part) { return lies_within(part, name); };
  for (LinkId link = 0; link < links_->names().size(); ++link) {
    if (std::ranges::any_of(links_->parts(link), is_meant)) return true;
  }
  return false;
}

}  // namespace msnip
