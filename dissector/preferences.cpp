#include "dissector/preferences.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <iterator>
#include <sstream>

#include "dissector/wireshark.hpp"
#include "src/wire/protocol_names.hpp"
#include "src/wire/quantities.hpp"
#include "src/wire/text.hpp"

namespace msnip::dissector {
namespace {

/// A preference that is typed as text, which lets a number be decimal, hexadecimal or left out.
struct TextPreference {
  std::string name;
  std::string title;
  std::string expected;                                       ///< what it takes, in words
  std::function<bool(Settings&, const std::string&)> assign;  ///< false if the text is unfit
  std::string protocol;
  const char* text = "";  ///< Wireshark's
};

struct RevisionPreference {
  std::vector<enum_val_t> choices;
  int chosen = -1;
};

// Wireshark keeps pointers into these.
std::deque<TextPreference> text_preferences;
std::deque<RevisionPreference> revision_preferences;
Switch analyse_preference{true};
Switch colour_preference{true};
Switch all_links_preference{false};
Switch join_preference{false};

Preferences current_preferences;
void (*after_change)() = nullptr;

TextPreference whole(std::string name, std::string title, unsigned least, unsigned most,
                     const std::function<void(Settings&, std::uint16_t)>& set) {
  return {std::move(name), std::move(title),
          fmt::format("a whole number from {} to {}", least, most),
          [=](Settings& settings, const std::string& text) {
            char* end = nullptr;
            const double number = g_ascii_strtod(text.c_str(), &end);
            const bool fit = number >= least && number <= most && number == std::floor(number);
            if (*end != '\0' || !fit) return false;
            set(settings, static_cast<std::uint16_t>(number));
            return true;
          }};
}

TextPreference seconds(std::string name, std::string title, void (*set)(Settings&, Duration)) {
  return {std::move(name), std::move(title), "a time from 1ms to 24h, such as 250ms, 60s or 2m",
          [=](Settings& settings, const std::string& text) {
            const double length = parse_seconds(text).value_or(0);
            if (length < 0.001 || length > 86'400) return false;
            set(settings, std::chrono::round<Duration>(std::chrono::duration<double>(length)));
            return true;
          }};
}

/// A list with commas or spaces in it. `parse` gives nothing for a word that is unfit.
template <class T>
TextPreference several(std::string name, std::string title, std::string expected,
                       std::optional<T> (*parse)(std::string_view),
                       std::type_identity_t<void (*)(Settings&, const std::vector<T>&)> set) {
  return {std::move(name), std::move(title), std::move(expected),
          [=](Settings& settings, std::string text) {
            std::ranges::replace(text, ',', ' ');
            std::istringstream words(text);
            std::vector<T> values;
            for (std::string word; words >> word;) {
              const auto value = parse(word);
              if (!value) return false;
              values.push_back(*value);
            }
            if (!values.empty()) set(settings, values);
            return true;
          }};
}

void judge_protocols(Settings& settings, const std::vector<std::vector<Protocol>>& lists) {
  settings.protocols.clear();
  for (const auto& list : lists) std::ranges::copy(list, std::back_inserter(settings.protocols));
}

std::vector<TextPreference> msnip_preferences() {
  std::vector<TextPreference> list{
      several("protocol", "Protocols to judge (default msnip, dwr)",
              "any of msnip, dwr, igmp and mld, or all", parse_protocols, judge_protocols),
      whole("robustness", "Robustness Variable", 1, 255,
            [](Settings& s, unsigned n) { s.robustness = n; }),
      seconds("his_interval", "HIS interval", [](Settings& s, Duration d) { s.his_interval = d; }),
      seconds("map_interval", "Range Map interval",
              [](Settings& s, Duration d) { s.map_interval = d; }),
      seconds("startup_interval", "Interval of the first HISs",
              [](Settings& s, Duration d) { s.startup_interval = d; }),
      seconds("report_interval", "Interval of unsolicited Reports",
              [](Settings& s, Duration d) { s.report_interval = d; }),
      seconds("tolerance", "Least tolerance of a timer",
              [](Settings& s, Duration d) { s.tolerance.minimum = d; }),
      seconds("reaction_time", "Time that a node has to react",
              [](Settings& s, Duration d) { s.tolerance.reaction = d; }),
      several("range", "Managed range", "prefixes, such as 232/8, ff3e::/32", Prefix::parse,
              [](Settings& s, const auto& prefixes) { s.managed_range = GroupRange(prefixes); }),
      several("proxy", "IGMP and MLD proxies", "addresses", Address::parse,
              [](Settings& s, const auto& addresses) { s.proxies = addresses; }),
  };
  for (const CodePoint& point : code_point_table()) {
    std::string name(point.name);
    std::ranges::replace(name, '-', '_');
    list.push_back(
        whole(name, fmt::format("{} (default {})", point.meaning, CodePoints{}.*point.member), 1,
              point.maximum,
              [&point](Settings& s, std::uint16_t n) { s.code_points.*point.member = n; }));
  }
  return list;
}

std::vector<TextPreference> dwr_preferences() {
  return {
      whole("robustness", "Robustness Variable of dwr-00", 1, 255,
            [](Settings& s, unsigned n) { s.dwr_robustness = n; }),
      seconds("query_interval", "Query interval of dwr-00",
              [](Settings& s, Duration d) { s.dwr_query_interval = d; }),
      seconds("round_trip", "Round trip across the domain",
              [](Settings& s, Duration d) { s.dwr_round_trip = d; }),
  };
}

void read_preferences() {
  Settings settings{.all_links = static_cast<bool>(all_links_preference)};
  for (const RevisionPreference& revision : revision_preferences) {
    if (revision.chosen < 0) continue;
    settings.revisions = pin(settings.revisions, static_cast<Revision>(revision.chosen));
  }
  for (const TextPreference& preference : text_preferences) {
    if (*preference.text == '\0' || preference.assign(settings, preference.text)) continue;
    report_failure("The preference %s.%s is ignored: it takes %s, not \"%s\".",
                   preference.protocol.c_str(), preference.name.c_str(),
                   preference.expected.c_str(), preference.text);
  }
  CaptureOptions capture{.code_points = settings.code_points};
  if (static_cast<bool>(join_preference)) capture.join = true;
  current_preferences = {static_cast<bool>(analyse_preference),
                         static_cast<bool>(colour_preference), std::move(settings),
                         std::move(capture)};
}

module_t* add_module(const char* protocol, Revisions revisions) {
  module_t* module = prefs_register_protocol(proto_get_id_by_filter_name(protocol), [] {
    guarded(read_preferences);
    after_change();
  });
  RevisionPreference& revision = revision_preferences.emplace_back();
  revision.choices.push_back({"detect", "Detect from the traffic", -1});
  for (const Revision one : revisions.list()) {
    const char* text = wmem_strndup(wmem_epan_scope(), name(one).data(), name(one).size());
    revision.choices.push_back({text, text, static_cast<int>(one)});
  }
  revision.choices.push_back({});
  prefs_register_enum_preference(module, "draft", "Revision",
                                 "The draft to read and judge messages by", &revision.chosen,
                                 revision.choices.data(), Switch{false});
  return module;
}

void add_texts(module_t* module, const char* protocol, std::vector<TextPreference> list) {
  for (TextPreference& added : list) {
    TextPreference& kept = text_preferences.emplace_back(std::move(added));
    kept.protocol = protocol;
    const char* help = wmem_strdup_printf(
        wmem_epan_scope(), "Takes %s. Left empty, it is inferred or has its default.",
        kept.expected.c_str());
    prefs_register_string_preference(module, kept.name.c_str(), kept.title.c_str(), help,
                                     &kept.text);
  }
}

}  // namespace

void register_preferences(void (*changed)()) {
  after_change = changed;
  module_t* msnip = add_module("msnip", revisions::msnip);
  prefs_register_bool_preference(msnip, "analyze", "Analyze conformance",
                                 "Hold the traffic against the rules, as msnip check does",
                                 &analyse_preference);
  prefs_register_bool_preference(
      msnip, "colorize", "Colorize faulty frames",
      "Show errors in red and warnings in yellow, over the coloring rules", &colour_preference);
  prefs_register_bool_preference(msnip, "all_links", "The capture shows every link of the routers",
                                 "Lets a missing HOLD be judged", &all_links_preference);
  prefs_register_bool_preference(msnip, "join", "All interfaces and VLANs are one link",
                                 "For a tap that captures each direction apart", &join_preference);
  add_texts(msnip, "msnip", msnip_preferences());
  add_texts(add_module("dwr", revisions::dwr), "dwr", dwr_preferences());
}

const Preferences& preferences() { return current_preferences; }

}  // namespace msnip::dissector
