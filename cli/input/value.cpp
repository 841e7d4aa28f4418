#include "cli/input/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "src/wire/quantities.hpp"

namespace msnip::cli {
namespace {

std::optional<std::int64_t> parse_whole(std::string_view text, int base) {
  std::int64_t number = 0;
  const auto* const last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, number, base);
  return error == std::errc() && end == last ? std::optional(number) : std::nullopt;
}

std::string_view without_spaces(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

std::optional<double> number_in(const Value::Content& content) {
  if (const auto* whole = std::get_if<std::int64_t>(&content)) return static_cast<double>(*whole);
  if (const auto* real = std::get_if<double>(&content)) return *real;
  return std::nullopt;
}

/// Takes our name, the draft's own with or without its start, or the number alone for MSNIP.
Revisions revisions_called(std::string_view text) {
  if (const auto named = parse_revision(text)) return *named;
  if (text.ends_with(".txt")) text.remove_suffix(4);
  const auto digits = text.find_last_not_of("0123456789") + 1;
  const auto number = parse_whole(text.substr(digits), 10);
  if (!number) return {};
  constexpr auto drafts = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"idmr", "draft-ietf-idmr-msnip-"},
       {"magma", "draft-ietf-magma-msnip-"},
       {"dwr", "draft-ietf-idmr-membership-reports-"}});
  const auto start = text.substr(0, digits);
  Revisions fitting;
  for (const auto& [series, draft] : drafts) {
    const auto revision = parse_revision(fmt::format("{}-{:02}", series, *number));
    if (revision && draft.ends_with(start)) fitting = fitting | *revision;
  }
  return fitting.overlaps(revisions::msnip) ? fitting & revisions::msnip : fitting;
}

struct ShowContent {
  std::string operator()(std::monostate /*none*/) const { return "a null or a date"; }
  std::string operator()(const std::string& text) const { return quote(text); }
  std::string operator()(const Value::Word& word) const { return quote(word.text); }
  std::string operator()(const Value::Array& /*array*/) const { return "an array"; }
  std::string operator()(const Value::Members& /*members*/) const { return "a table"; }
  std::string operator()(double real) const { return fmt::format("{:#}", real); }
  std::string operator()(std::integral auto scalar) const { return fmt::to_string(scalar); }
};

}  // namespace

std::vector<std::string> split_words(std::string_view text, char separator) {
  std::vector<std::string> words;
  while (true) {
    const auto end = text.find(separator);
    words.emplace_back(without_spaces(text.substr(0, end)));
    if (end == std::string_view::npos) return words;
    text.remove_prefix(end + 1);
  }
}

Value::Value(std::string place, std::string key, Content content)
    : place_(std::move(place)), key_(std::move(key)), content_(std::move(content)) {}

Value Value::word(std::string flag, std::string text) {
  return {std::move(flag), "", Word{std::move(text)}};
}

bool Value::is_null() const { return std::holds_alternative<std::monostate>(content_); }
bool Value::is_string() const { return text() != nullptr; }

const std::string* Value::text() const {
  const auto* const typed = std::get_if<Word>(&content_);
  return typed != nullptr ? &typed->text : std::get_if<std::string>(&content_);
}

bool Value::boolean() const {
  if (const auto* truth = std::get_if<bool>(&content_)) return *truth;
  const auto* const typed = std::get_if<Word>(&content_);
  if (typed == nullptr || (typed->text != "true" && typed->text != "false")) {
    expected("true or false");
  }
  return typed->text == "true";
}

std::int64_t Value::integer(std::int64_t least, std::int64_t most) const {
  std::optional<std::int64_t> whole;
  if (const auto* held = std::get_if<std::int64_t>(&content_)) whole = *held;
  if (const auto* real = std::get_if<double>(&content_);
      real != nullptr && std::abs(*real) < 1e15) {
    if (std::trunc(*real) == *real) whole = std::llround(*real);
  }
  if (const auto* digits = text()) {
    const bool hexadecimal = digits->starts_with("0x") || digits->starts_with("0X");
    whole = hexadecimal ? parse_whole(digits->substr(2), 16) : parse_whole(*digits, 10);
  }
  if (!whole || *whole < least || *whole > most) {
    expected(fmt::format("a whole number from {} to {}", least, most));
  }
  return *whole;
}

double Value::number(double least, double most) const {
  const auto real = is_string() ? parse_real(*text()) : number_in(content_);
  if (real && *real >= least && *real <= most) return *real;
  expected(fmt::format("a number from {} to {}", least, most));
}

const std::string& Value::string() const {
  if (!is_string()) expected("a string");
  return *text();
}

std::size_t Value::choice(std::span<const std::string> names) const {
  const auto found = std::ranges::find(names, string());
  if (found == names.end()) fail(unknown("value", string(), names));
  return static_cast<std::size_t>(found - names.begin());
}

Duration Value::duration() const {
  constexpr double year = 366 * 24 * 3600;
  const auto seconds = is_string() ? parse_seconds(*text()) : number_in(content_);
  if (seconds && *seconds >= 0 && *seconds <= year) {
    return std::chrono::round<Duration>(std::chrono::duration<double>(*seconds));
  }
  expected(R"(a duration of up to a year, such as "250ms", "60s" or "2m")");
}

Duration Value::interval() const {
  const auto length = duration();
  if (length == Duration::zero()) expected("a duration above zero");
  return length;
}

Address Value::address() const {
  const auto parsed = is_string() ? Address::parse(*text()) : std::nullopt;
  if (!parsed) expected("an IPv4 or IPv6 address");
  return *parsed;
}

Prefix Value::prefix() const {
  const auto parsed = is_string() ? Prefix::parse(*text()) : std::nullopt;
  if (!parsed) expected(R"(a prefix such as "232.0.0.0/8")");
  return *parsed;
}

std::vector<Prefix> Value::prefixes() const {
  const auto lower = is_string() ? lower_case(*text()) : "";
  if (!lower.starts_with("ff") || lower.find('x') != 3) return {prefix()};
  std::vector<Prefix> scopes;
  for (const char scope : std::string_view("0123456789abcdef")) {
    const auto parsed = Prefix::parse(std::string(lower).replace(3, 1, 1, scope));
    if (!parsed) expected(R"(a prefix such as "ff3x::/32")");
    scopes.push_back(*parsed);
  }
  return scopes;
}

Revision Value::revision() const {
  const auto fitting = revisions_called(lower_case(string())).list();
  if (fitting.size() == 1) return fitting.front();
  if (!fitting.empty()) {
    fail(fmt::format("{} could be {} or {}", quote(string()), name(fitting[0]), name(fitting[1])));
  }
  std::vector<std::string> names;
  for (const auto known : revisions::all.list()) names.emplace_back(name(known));
  fail(unknown("revision", string(), names));
}

std::vector<Value> Value::list() const {
  if (const auto* array = std::get_if<Array>(&content_)) return array->items;
  const auto* const typed = std::get_if<Word>(&content_);
  if (typed == nullptr) return {*this};
  std::vector<Value> items;
  for (auto& item : split_words(typed->text, ',')) items.push_back(word(place_, std::move(item)));
  return items;
}

void Value::table(const std::function<void(Table&)>& read) const {
  const auto* const members = std::get_if<Members>(&content_);
  if (members == nullptr) expected("a table of keys and values");
  Table reading(*this, members->items);
  read(reading);
  for (const auto& member : members->items) {
    if (!reading.was_asked(member)) reading.refuse(member);
  }
}

void Value::fail(std::string_view problem) const {
  throw Error(fmt::format("{}: {}{}{}", place_, key_, key_.empty() ? "" : ": ", problem));
}

void Value::expected(std::string_view what) const {
  fail(fmt::format("expected {}, found {}", what, std::visit(ShowContent{}, content_)));
}

const Value* Table::find(std::string_view key) {
  if (std::ranges::find(asked_, key) == asked_.end()) asked_.emplace_back(key);
  const auto found = std::ranges::find(members_, key, &Value::key);
  return found == members_.end() ? nullptr : &*found;
}

const Value& Table::at(std::string_view key) {
  if (const auto* found = find(key)) return *found;
  for (const auto& member : members_) {
    if (!was_asked(member) && resembles(member.key(), key)) refuse(member);
  }
  fail(fmt::format("the key \"{}\" is missing", key));
}

std::vector<Value> Table::list(std::string_view key) {
  const auto* const found = find(key);
  return found != nullptr ? found->list() : std::vector<Value>{};
}

void Table::check_version(std::string_view key) {
  const auto* const given = find(key);
  if (given == nullptr) return;
  if (const auto version = given->integer(1, INT32_MAX); version > 1) {
    given->fail(fmt::format("{} needs a newer msnip; this one reads {} 1", version, key));
  }
}

bool Table::was_asked(const Value& member) const {
  return std::ranges::find(asked_, member.key()) != asked_.end();
}

void Table::refuse(const Value& member) const {
  throw Error(member.place_ + ": " + unknown("key", member.key(), asked_));
}

}  // namespace msnip::cli
