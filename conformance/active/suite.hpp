#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/active/script.hpp"
#include "msnip/conformance/rule.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::active {

class Bench;
class Trial;
struct Plan;

/// A case's script, which takes the kind of Trial that its suite makes.
struct Play : std::function<Script(Trial&)> {
  template <class T>
  Play(Script (*script)(T&))
      : function([script](Trial& trial) { return script(static_cast<T&>(trial)); }) {}
};

struct Case {
  /// Cases run in this order. All but the first kind run alone.
  enum class Kind : std::uint8_t {
    ordinary,
    alone,   ///< other cases would disturb it
    stress,  ///< it fails if the device dies
    last,    ///< it leaves the device changed
  };

  std::string_view id;
  Rule::Sections sections;
  std::string_view stimulus;
  std::string_view expected;
  Play script;
  Revisions applies_to = revisions::msnip;
  std::optional<Family> family;  ///< if it is for one only
  Kind kind = Kind::ordinary;
  bool slow = false;  ///< it runs only when it is asked for

  [[nodiscard]] bool matches(const std::string& pattern) const;
  /// Such as "draft-ietf-magma-msnip-06, 7": of the drafts that it cites, the nearest. A case of
  /// IGMP and MLD names the RFC of each version.
  [[nodiscard]] std::string reference(Revision revision) const;
};

/// All that `msnip test NAME` knows of one kind of device.
struct Suite {
  /// A flag that not every suite takes.
  struct Option {
    std::string_view name;
    std::string_view value;  ///< such as "GROUP"; empty for a switch
    std::string_view help;
  };

  std::string_view name;
  std::vector<Option> options;
  std::vector<Case> cases;
  bool overlaps = false;  ///< whether ordinary cases can run side by side
  /// Said of a run in which Bench::shown stayed false.
  std::string_view not_shown;

  std::vector<Protocol> protocols;        ///< whose passive rules judge the run
  std::vector<std::string> tester_rules;  ///< patterns of those for the side that the tester plays

  /// Throws std::invalid_argument, naming the setting, if the plan cannot work.
  void (*validate)(const Plan&) = nullptr;
  /// Every address that the tester may speak from on port 0.
  std::vector<Address> (*borrowed)(const Plan&) = nullptr;
  std::unique_ptr<Bench> (*bench)(const Plan&) = nullptr;
};

/// The one list, in conformance/suites.cpp.
std::span<const Suite> suites();

/// The cases of several files, as one list.
std::vector<Case> joined(std::initializer_list<std::vector<Case>> parts);

}  // namespace msnip::active
