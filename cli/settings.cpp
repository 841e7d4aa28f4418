#include "cli/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "cli/input/toml.hpp"
#include "cli/setting_table.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::cli {
namespace {

std::vector<Option> options_for(Setting::Use use) {
  std::vector<Option> options;
  for (const auto& setting : setting_table()) {
    if (setting.use != use) continue;
    const auto& option = options.emplace_back(setting.option);
    if (!option.value.empty()) continue;
    options.push_back({.name = "no-" + option.name,
                       .help = "The opposite of --" + option.name,
                       .heading = option.heading});
  }
  return options;
}

/// Whether IANA gave this IGMP or ICMPv6 type to a message that we read.
bool is_assigned_type(Family family, std::uint16_t type) {
  const std::array payload{static_cast<std::uint8_t>(type)};
  const auto source = Address::from_bytes(family, {});
  const auto protocol = classify({envelope(Report{}, source, source), payload});
  return protocol != Protocol::other && protocol != Protocol::msnip && protocol != Protocol::dwr;
}

Waiver read_waiver(const Value& value) {
  Waiver waiver;
  value.table([&](Table& table) {
    const auto& rule = table.at("rule");
    waiver.rule = rule.string();
    if (rules_matching(rule).front()->id != waiver.rule) {
      rule.fail("a waiver is for one rule, so it takes no pattern");
    }
    waiver.device = table.at("device").address();
    const auto& reason = table.at("reason");
    waiver.reason = reason.string();
    if (waiver.reason.find_first_not_of(" \t\r\n") == std::string::npos) {
      reason.fail("say why the finding is accepted");
    }
  });
  return waiver;
}

/// Gathers settings, and remembers where each came from, to blame it if they do not fit together.
class SettingsReader {
 public:
  void read(TextFile file) {
    read_toml(std::move(file), [&](Table& table) {
      for (const auto& setting : setting_table()) {
        if (const auto* value = table.find(setting.option.name)) apply(setting, {value, 1});
      }
      for (const auto& waiver : table.list("waiver")) {
        profile_.settings.waivers.push_back(read_waiver(waiver));
      }
    });
  }

  void read(const Arguments& arguments) {
    for (const auto& setting : setting_table()) {
      std::vector<Value> values;
      for (const auto& [name, value] : arguments.options) {
        if (name == setting.option.name) values.push_back(value);
        if (name == "no-" + setting.option.name) values.push_back(Value::word(name, "false"));
      }
      if (!values.empty()) apply(setting, values);
    }
  }

  [[nodiscard]] Profile finish() const {
    // In the order in which the decoder tries them. The later ones may be hidden if they were left
    // alone: magma-00 has no Range Map, and gives its type to the HIS.
    require_distinct({"igmp-his", "igmp-report", "igmp-map", "igmp-dwr"}, 2, Family::ipv4);
    require_distinct({"icmpv6-his", "icmpv6-report"}, 2, Family::ipv6);
    require_distinct({"draft-advertisement", "draft-solicitation", "draft-termination"}, 3, {});
    require_distinct({"operation-option", "range-option"}, 2, {});
    require_a_rule();
    if (profile_.settings.protocols.empty()) origins_.at("protocol").fail("name at least one");
    Profile profile = profile_;
    profile.capture.code_points = profile.settings.code_points;
    return profile;
  }

 private:
  void apply(const Setting& setting, std::span<const Value> values) {
    setting.access.apply(profile_, values);
    origins_.insert_or_assign(setting.option.name, values.back());
  }

  [[nodiscard]] std::uint16_t code_point(std::string_view name) const {
    const auto table = code_point_table();
    return profile_.settings.code_points.*std::ranges::find(table, name, &CodePoint::name)->member;
  }

  void require_distinct(const std::vector<std::string_view>& names, std::size_t essential,
                        std::optional<Family> types_of) const {
    for (std::size_t i = 0; i < names.size(); ++i) {
      const auto origin = origins_.find(names[i]);
      if (origin == origins_.end()) continue;
      const auto number = code_point(names[i]);
      if (types_of && is_assigned_type(*types_of, number)) {
        origin->second.fail(fmt::format("{0} ({0:#x}) is assigned to another message", number));
      }
      for (std::size_t j = 0; j < names.size(); ++j) {
        const bool may_hide = j > i && j >= essential && !origins_.contains(names[j]);
        if (j == i || may_hide || code_point(names[j]) != number) continue;
        origin->second.fail(
            fmt::format("{0} ({0:#x}) is also {1}; they must differ", number, names[j]));
      }
    }
  }

  void require_a_rule() const {
    const auto& settings = profile_.settings;
    if (settings.ignore.empty()) return;
    for (const Rule* rule : all_rules()) {
      const auto covers = [&](const std::string& pattern) { return matches(pattern, *rule); };
      const bool selected = settings.select.empty() || std::ranges::any_of(settings.select, covers);
      if (selected && std::ranges::none_of(settings.ignore, covers)) return;
    }
    origins_.at("ignore").fail("this leaves no rule to judge");
  }

  Profile profile_;
  std::map<std::string_view, Value> origins_;
};

}  // namespace

std::vector<ShownSetting> changed_settings(const Profile& profile) {
  std::vector<ShownSetting> changed;
  for (const auto& setting : setting_table()) {
    const auto content = setting.access.show(profile);
    if (content != setting.access.show({})) changed.push_back({setting.option.name, content});
  }
  return changed;
}

std::vector<Option> codec_options() {
  const Option profile{
      .name = "profile",
      .value = "FILE",
      .help = "Read settings from a TOML file, under their flags' names; flags win"};
  return std::vector{profile} + options_for(Setting::Use::codec);
}

std::vector<Option> judging_options() { return options_for(Setting::Use::judging); }

std::vector<Option> capture_options() { return options_for(Setting::Use::capture); }

Operands capture_operands() {
  return {
      .name = "FILE",
      .help = "A pcap or pcapng file, compressed or not; - is standard input. -r FILE is the same",
      .many = true,
      .captures = true};
}

Profile read_settings(const Arguments& arguments) {
  SettingsReader reader;
  for (const auto& path : arguments.all("profile")) reader.read(TextFile(path.string()));
  reader.read(arguments);
  return reader.finish();
}

Profile read_profile(TextFile file) {
  SettingsReader reader;
  reader.read(std::move(file));
  return reader.finish();
}

std::vector<std::string> input_files(const Arguments& arguments) {
  auto files = arguments.operands;
  for (const auto& path : arguments.all("profile")) files.push_back(path.string());
  return files;
}

}  // namespace msnip::cli
