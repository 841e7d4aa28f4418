#include "cli/setting_table.hpp"

#include <algorithm>

#include "cli/input/nearest.hpp"
#include "cli/output/json_writer.hpp"
#include "src/wire/protocol_names.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

/// Turns a setting back into what a user would write.
struct ShowSetting {
  using Words = std::vector<std::string>;

  bool operator()(bool on) const { return on; }
  std::string operator()(Duration time) const { return decimal_seconds(time) + "s"; }
  std::string operator()(Protocol protocol) const { return std::string(protocol_name(protocol)); }
  std::string operator()(const auto& value) const { return fmt::format("{}", value); }

  template <class T>
  Words operator()(const std::vector<T>& items) const {
    Words words;
    words.reserve(items.size());
    for (const auto& item : items) words.push_back((*this)(item));
    return words;
  }

  Words operator()(const GroupRange& range) const {
    const auto& ssm = GroupRange::ssm(Family::ipv6);
    const bool whole = range.contains(ssm);
    Words words;
    for (const auto& prefix : range.prefixes()) {
      if (!whole || !ssm.contains(GroupRange({prefix}))) words.push_back(prefix.to_string());
    }
    if (whole) words.push_back(ssm.to_string());
    return words;
  }

  template <class T>
  ShownSetting::Content operator()(const std::optional<T>& value) const {
    if (!value) return Words{};
    return (*this)(*value);
  }
};

/// Reads each value into a member, which `path` leads to from Profile.
template <auto... path>
Setting::Access into(auto read) {
  return {[read](Profile& profile, std::span<const Value> values) {
            for (const auto& value : values) (profile.*....*path) = std::invoke(read, value);
          },
          [](const Profile& profile) { return ShowSetting{}((profile.*....*path)); }};
}

template <auto... path>
Setting::Access setting(auto read) {
  return into<&Profile::settings, path...>(read);
}

/// The items of all the values together replace the list. An item may stand for several.
template <auto member>
Setting::Access list_setting(auto read) {
  const auto apply = [read](Profile& profile, std::span<const Value> values) {
    decltype(read(values[0])) items;
    for (const auto& value : values) {
      for (const auto& item : value.list()) {
        for (const auto& meant : read(item)) {
          if (std::ranges::find(items, meant) == items.end()) items.push_back(meant);
        }
      }
    }
    auto& list = profile.settings.*member;
    list = std::remove_reference_t<decltype(list)>(std::move(items));
  };
  return {apply, [](const Profile& profile) { return ShowSetting{}(profile.settings.*member); }};
}

unsigned read_robustness(const Value& value) {
  return static_cast<unsigned>(value.integer(1, 255));
}

double read_percent(const Value& value) { return value.number(0, 100); }

std::vector<Protocol> read_protocols(const Value& value) {
  const auto word = lower_case(value.string());
  if (const auto named = parse_protocols(word)) return *named;
  std::vector<std::string> words{"all"};
  for (const auto protocol : judged_protocols) words.emplace_back(protocol_name(protocol));
  value.fail(fmt::format("{} is none of {}", quote(word), fmt::join(words, ", ")));
}

std::vector<std::string> read_pattern(const Value& value) {
  rules_matching(value);
  return {value.string()};
}

std::vector<Prefix> read_group_prefixes(const Value& value) {
  auto prefixes = value.prefixes();
  const auto& first = prefixes.front();
  if (!first.is_multicast()) value.fail(fmt::format("{} is not a multicast range", first));
  return prefixes;
}

Address read_node_address(const Value& value) {
  const auto address = value.address();
  if (address.is_multicast() || address.is_unspecified()) {
    value.fail(fmt::format("{} is not the address of a node", address));
  }
  return address;
}

void pin_drafts(Profile& profile, std::span<const Value> values) {
  for (const auto& value : values) {
    Revisions named;
    for (const auto& item : value.list()) {
      const auto revision = item.revision();
      if (!named.empty() && !named.within(pin(revisions::all, revision))) {
        item.fail("name at most one revision of MSNIP and one of DWR");
      }
      named = named | revision;
      profile.settings.revisions = pin(profile.settings.revisions, revision);
    }
  }
}

std::vector<std::string> pinned_drafts(const Profile& profile) {
  std::vector<std::string> names;
  for (const auto protocol : {revisions::msnip, revisions::dwr}) {
    const auto allowed = profile.settings.revisions & protocol;
    if (allowed != protocol) names.push_back(allowed.to_string());
  }
  return names;
}

/// A flag's value is not split at commas, since the names of links have them.
void join_links(Profile& profile, std::span<const Value> values) {
  auto& sets = profile.capture.same_links;
  sets.clear();
  for (const auto& value : values) {
    for (const auto& set : value.is_string() ? std::vector{value} : value.list()) {
      const auto names = split_words(set.string(), '+');
      if (names.size() < 2 || std::ranges::count(names, "") > 0) {
        set.fail("name two links or more, as in eth0+eth1");
      }
      sets.push_back(names);
    }
  }
}

std::vector<std::string> joined_links(const Profile& profile) {
  std::vector<std::string> sets;
  sets.reserve(profile.capture.same_links.size());
  for (const auto& names : profile.capture.same_links) {
    sets.push_back(fmt::to_string(fmt::join(names, "+")));
  }
  return sets;
}

Setting code_point_setting(const CodePoint& point) {
  const auto apply = [&point](Profile& profile, std::span<const Value> values) {
    for (const auto& value : values) {
      profile.settings.code_points.*point.member =
          static_cast<std::uint16_t>(value.integer(1, point.maximum));
    }
  };
  const auto show = [&point](const Profile& profile) {
    const auto number = profile.settings.code_points.*point.member;
    const bool in_hex = point.meaning.starts_with("IGMP");
    return in_hex ? fmt::format("{:#x}", number) : fmt::to_string(number);
  };
  return {Setting::Use::codec,
          {.name = std::string(point.name),
           .value = "N",
           .help = fmt::format("{} (default {})", point.meaning, show({})),
           .heading = "Code points"},
          {apply, show}};
}

std::vector<Setting> make_setting_table() {
  using S = Settings;
  const S usual;
  std::vector<Setting> table;
  auto use = Setting::Use::codec;
  const char* heading = "Options";
  const auto add = [&](const char* name, const char* value, std::string help,
                       Setting::Access access) {
    table.push_back({use,
                     {.name = name, .value = value, .help = std::move(help), .heading = heading},
                     std::move(access)});
  };
  const auto with_default = [](std::string_view help, Duration value) {
    return fmt::format("{} (default {})", help, seconds_text(value));
  };

  add("draft", "NAME",
      fmt::format(
          "Take this revision instead of detecting it: one of {}, one of {}, or one of each",
          revisions::msnip, revisions::dwr),
      {pin_drafts, pinned_drafts});
  for (const auto& point : code_point_table()) table.push_back(code_point_setting(point));

  use = Setting::Use::capture;
  add("ring", "", "Take the files as parts of one capture; by default names and stamps decide",
      into<&Profile::capture, &CaptureOptions::ring>(&Value::boolean));

  add("join", "", "Take all links and files as one link; by default the traffic decides",
      into<&Profile::capture, &CaptureOptions::join>(&Value::boolean));
  add("join-links", "A+B", "Take these links, named as in a report, as one; it can be repeated",
      {join_links, joined_links});

  use = Setting::Use::judging;
  heading = "Rules";
  add("protocol", "LIST",
      "What to judge: any of msnip (with router discovery), dwr, igmp and mld, or all (default "
      "msnip,dwr)",
      list_setting<&S::protocols>(read_protocols));
  add("select", "PATTERN", "Judge only these rules, such as 'his.*'",
      list_setting<&S::select>(read_pattern));
  add("ignore", "PATTERN", "Leave out these rules", list_setting<&S::ignore>(read_pattern));
  add("strict", "", "Fail on warnings too", setting<&S::strict>(&Value::boolean));

  heading = "The network";
  add("range", "PREFIX", "The managed range, instead of what routers advertise",
      list_setting<&S::managed_range>(read_group_prefixes));
  add("proxy", "ADDRESS", "An address of an IGMP or MLD proxy",
      list_setting<&S::proxies>(
          [](const Value& item) { return std::vector{read_node_address(item)}; }));
  add("all-links", "", "The capture shows every link of the routers",
      setting<&S::all_links>(&Value::boolean));

  heading = "Timers (TIME is such as 250ms, 60s or 2m)";
  add("robustness", "N", "MSNIP's Robustness Variable (default: inferred)",
      setting<&S::robustness>(read_robustness));
  add("his-interval", "TIME", "Between periodic HISs (default: inferred)",
      setting<&S::his_interval>(&Value::interval));
  add("map-interval", "TIME", "Between periodic Range Maps (default: inferred)",
      setting<&S::map_interval>(&Value::interval));
  add("startup-interval", "TIME", with_default("For a host's first HISs", usual.startup_interval),
      setting<&S::startup_interval>(&Value::interval));
  add("report-interval", "TIME", with_default("For unsolicited Reports", usual.report_interval),
      setting<&S::report_interval>(&Value::interval));
  add("dwr-robustness", "N", "DWR's robustness, which dwr-00 Queries do not state",
      setting<&S::dwr_robustness>(read_robustness));
  add("dwr-query-interval", "TIME", "Between DWR Queries, which dwr-00 Queries do not state",
      setting<&S::dwr_query_interval>(&Value::interval));
  add("dwr-round-trip", "TIME", "Across the DWR domain and back",
      setting<&S::dwr_round_trip>(&Value::duration));

  heading = "Tolerance";
  const auto& slack = usual.tolerance;
  add("tolerance", "TIME", with_default("How far any timer may stray", slack.minimum),
      setting<&S::tolerance, &Tolerance::minimum>(&Value::duration));
  add("tolerance-percent", "N",
      fmt::format("Or this share of its interval, if that is more (default {})", slack.percent),
      setting<&S::tolerance, &Tolerance::percent>(read_percent));
  add("holdtime-rounding", "TIME", with_default("Added for a holdtime field", slack.rounding),
      setting<&S::tolerance, &Tolerance::rounding>(&Value::duration));
  add("reaction-time", "TIME", with_default("How long a node may take to react", slack.reaction),
      setting<&S::tolerance, &Tolerance::reaction>(&Value::duration));
  return table;
}

}  // namespace

std::span<const Setting> setting_table() {
  static const auto table = make_setting_table();
  return table;
}

std::vector<const Rule*> rules_matching(const Value& pattern) {
  const auto& text = pattern.string();
  std::vector<const Rule*> found;
  std::vector<std::string> names;
  for (const Rule* rule : all_rules()) {
    if (matches(text, *rule)) found.push_back(rule);
    names.emplace_back(rule->id);
    names.push_back(std::string(rule->id.substr(0, rule->id.find('.'))) + ".*");
  }
  if (!found.empty()) return found;
  std::ranges::stable_sort(names, {}, [](const std::string& name) { return name.back() != '*'; });
  const auto advice = suggestion(text, names);
  pattern.fail("no rule matches " + quote(text) +
               (advice.empty() ? "; msnip rules lists them" : advice));
}

}  // namespace msnip::cli
