#include "msnip/wire/revision.hpp"

#include <algorithm>
#include <array>

namespace msnip {
namespace {

constexpr auto revision_names = std::to_array<std::string_view>(
    {"idmr-00", "idmr-01", "magma-00", "magma-01", "magma-02", "magma-03", "magma-04", "magma-05",
     "magma-06", "dwr-00", "dwr-01", "dwr-02", "dwr-03", "dwr-04", "dwr-05"});

}  // namespace

std::string_view name(Revision revision) {
  return revision_names.at(static_cast<std::size_t>(revision));
}

std::optional<Revision> parse_revision(std::string_view text) {
  const auto* const found = std::ranges::find(revision_names, text);
  if (found == revision_names.end()) return std::nullopt;
  return static_cast<Revision>(found - revision_names.begin());
}

std::vector<Revision> Revisions::list() const {
  std::vector<Revision> result;
  for (std::size_t i = 0; i < revision_names.size(); ++i) {
    if (overlaps(static_cast<Revision>(i))) result.push_back(static_cast<Revision>(i));
  }
  return result;
}

std::string Revisions::to_string() const {
  const auto members = list();
  if (members.size() > 2 && *this == Revisions(members.front(), members.back())) {
    return std::string(name(members.front())).append(" to ").append(name(members.back()));
  }
  std::string text;
  for (const auto revision : members) {
    text.append(text.empty() ? "" : " or ").append(name(revision));
  }
  return text;
}

}  // namespace msnip
