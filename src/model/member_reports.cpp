#include "src/model/member_reports.hpp"

#include <algorithm>
#include <iterator>

namespace msnip {
namespace {

Time repeat_time(Context& context, const Repeats& repeats) {
  return context.now + context.random.between(repeats.interval / 10, repeats.interval);
}

const SourceFilter& filter_of(const Filters& filters, const Address& group) {
  static const SourceFilter none;
  const auto found = filters.find(group);
  return found == filters.end() ? none : found->second;
}

}  // namespace

void FilterReports::change(Time now, const GroupRecord& record) {
  const Unsent* pending = changes_.find(record.group);
  Unsent unsent = pending != nullptr ? *pending : Unsent{};
  if (record.type == FilterType::allow || record.type == FilterType::block) {
    for (const Address& source : record.sources) unsent.sources[source] = repeats_.count;
  } else {
    unsent = {.mode = repeats_.count};
  }
  changes_.set(record.group, now, std::move(unsent));
}

std::vector<GroupRecord> FilterReports::take_changes(Context& context, const Filters& filters) {
  std::vector<GroupRecord> records;
  const Time again = repeat_time(context, repeats_);
  while (auto change = changes_.take_due(context.now)) {
    auto& [group, unsent] = *change;
    std::set<Address> sources;
    for (auto& [source, left] : unsent.sources) {
      sources.insert(source);
      --left;
    }
    std::erase_if(unsent.sources, [](const auto& entry) { return entry.second == 0; });
    // A record of the whole filter also tells of each source.
    if (unsent.mode > 0) {
      --unsent.mode;
      records.push_back(mode_record(group, filter_of(filters, group)));
    } else {
      std::ranges::move(source_records(group, filter_of(filters, group), sources),
                        std::back_inserter(records));
    }
    if (unsent.mode > 0 || !unsent.sources.empty()) changes_.set(group, again, std::move(unsent));
  }
  return records;
}

void FilterReports::ask_all(Time due) { general_answer_ = earliest({general_answer_, due}); }

void FilterReports::ask(Time due, const Address& group, std::set<Address> sources) {
  if (is_due(general_answer_, due)) return;
  if (const std::set<Address>* pending = answers_.find(group)) {
    if (pending->empty()) sources.clear();
    if (!sources.empty()) sources.insert(pending->begin(), pending->end());
  }
  if (sources.size() > max_asked) sources.clear();
  answers_.set_by(group, due, std::move(sources));
}

std::vector<GroupRecord> FilterReports::take_due(Context& context, const Filters& filters) {
  const Time now = context.now;
  if (!is_due(next_deadline(), now)) return {};
  std::vector<GroupRecord> records = take_changes(context, filters);
  const auto answer = [&](const Address& group, const std::set<Address>& asked) {
    if (auto record = state_record(group, filter_of(filters, group), asked)) {
      records.push_back(std::move(*record));
    }
  };
  if (is_due(general_answer_, now)) {
    general_answer_.reset();
    for (const auto& [group, filter] : filters) answer(group, {});
  }
  while (const auto due = answers_.take_due(now)) answer(due->first, due->second);
  return records;
}

std::optional<Time> FilterReports::next_deadline() const {
  return earliest({changes_.next_deadline(), general_answer_, answers_.next_deadline()});
}

bool GroupReports::cancel(const Address& group) {
  timers_.erase(group);
  return reported_last_.erase(group) > 0;
}

void GroupReports::suppress(const Address& group) {
  if (timers_.find(group) != nullptr) cancel(group);
}

void GroupReports::ask(Context& context, const Address& group, Duration max_response) {
  const auto running = timers_.entries().find(group);
  if (running == timers_.entries().end()) {
    timers_.set(group, answer_time(context, max_response), 1);
  } else if (context.now + max_response < running->second.due) {
    timers_.set(group, answer_time(context, max_response), running->second.value);
  }
}

std::vector<Address> GroupReports::take_due(Context& context) {
  std::vector<Address> due;
  while (const auto timer = timers_.take_due(context.now)) {
    const auto& [group, left] = *timer;
    due.push_back(group);
    reported_last_.insert(group);
    if (left > 1) timers_.set(group, repeat_time(context, repeats_), left - 1);
  }
  return due;
}

}  // namespace msnip
