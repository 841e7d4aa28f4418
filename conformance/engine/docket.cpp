#include "conformance/engine/docket.hpp"

#include <algorithm>
#include <utility>

#include "src/wire/text.hpp"

namespace msnip::conformance {
namespace {

// Suspicions pile up behind a witness that is gone, and behind a stream of data.
constexpr std::size_t always_room = 16;
constexpr std::size_t room_for_one_witness = 4096;
constexpr std::size_t room_for_all = 65536;

std::string only_if(std::string_view assumption) {
  return fmt::format(" It would be right only if {}, and that takes more than one coincidence.",
                     assumption);
}

}  // namespace

void Docket::pursue(Suspicion&& suspicion) {
  const Grounds& grounds = suspicion.grounds;
  for (; suspicion.stage < grounds.needs.size(); ++suspicion.stage, suspicion.heard = never) {
    const Need need = grounds.needs[suspicion.stage];
    if (put_off(suspicion, need)) return;
    const Plea plea = weigh(suspicion, need);
    if (plea.kind != Plea::Kind::none) return rule(suspicion, plea);
  }
  rule(suspicion, grounds.plea ? grounds.plea() : Plea{});
}

/// Takes the suspicion into keeping if the need cannot be weighed yet.
bool Docket::put_off(Suspicion& suspicion, const Need& need) {
  if (need.witness == nullptr && need.kind != Need::Kind::wait) return false;
  const Time end = suspicion.grounds.span.to;
  if (suspicion.heard == never && need.witness != nullptr && need.witness->last > end) {
    suspicion.heard = need.witness->last;
  }
  const bool heard = suspicion.heard != never;
  const Time due = !heard                 ? end + need.patience
                   : need.node != nullptr ? suspicion.heard + restart_shows
                                          : suspicion.heard;
  if (closing_ || timers_.now() >= due) return false;

  if (!heard && need.witness != nullptr) {
    enqueue(std::move(suspicion), *need.witness, due);
  } else if (calendar_.size() >= room_for_all) {
    rule(suspicion, Plea::out_of_sight());
  } else {
    calendar_.emplace(due, std::move(suspicion));
    timers_.at(due, [this] { pursue(std::move(calendar_.extract(calendar_.begin()).mapped())); });
  }
  return true;
}

void Docket::enqueue(Suspicion&& suspicion, Witness& witness, Time deadline) {
  if (witness.queue == 0) {
    queues_.emplace_back();
    witness.queue = static_cast<std::uint32_t>(queues_.size());
  }
  Queue& queue = queues_[witness.queue - 1];
  if (queue.waiting.size() >= (queued_ < room_for_all ? room_for_one_witness : always_room)) {
    Suspicion& last = queue.waiting.back();
    const bool alike = last.tally == suspicion.tally &&
                       &last.place.subject.get() == &suspicion.place.subject.get();
    if (!alike) return rule(suspicion, Plea::out_of_sight());
    last.times += suspicion.times;
    return;
  }
  queue.waiting.push_back(std::move(suspicion));
  ++queued_;

  // One alarm serves all that fall due within a second.
  if (deadline + 1s >= queue.alarm) return;
  queue.alarm = deadline + 1s;
  timers_.at(queue.alarm, [this, &queue] {
    if (timers_.now() < queue.alarm) return;
    queue.alarm = Time::max();
    review(queue);
  });
}

void Docket::review(Queue& queue) {
  if (queue.waiting.empty()) return;
  queued_ -= queue.waiting.size();
  for (Suspicion& suspicion : std::exchange(queue.waiting, {})) pursue(std::move(suspicion));
}

Plea Docket::weigh(Suspicion& suspicion, const Need& need) {
  const Span& span = suspicion.grounds.span;
  if (need.kind == Need::Kind::watched && !need.sight->covers(span.from)) {
    return Plea::out_of_sight();
  }
  if (need.kind == Need::Kind::one_link && suspicion.place.subject.get().link.merged) {
    suspicion.grounds.at_most = std::min(suspicion.grounds.at_most, Severity::warning);
    ledger_.warn(
        "A Linux cooked capture can show several links as one, so what rests on devices sharing a "
        "link is no error. Capture on one Ethernet interface to settle it",
        suspicion.place.frame);
  }
  if (need.node == nullptr) return {};

  const Device& device = *need.node->device;
  if (device.up_since > span.from) return Plea::out_of_sight();
  if (device.restarted >= span.from) return Plea::assuming(assume::restart);
  if (need.node->link.reconfigured >= span.from) return Plea::assuming(assume::reconfigured);
  if (need.witness == nullptr || suspicion.heard != never) return {};
  const Duration until_due = need.witness->last + need.witness->period - timers_.now();
  if (need.kind == Need::Kind::present && until_due >= Duration{}) return {};
  return Plea::assuming(assume::silence, 0, std::max(until_due, Duration{}));
}

void Docket::rule(const Suspicion& suspicion, const Plea& plea) {
  Tally& tally = *suspicion.tally;
  Occasions& occasions = tally.of(suspicion.place.subject);
  const Grounds& grounds = suspicion.grounds;
  Entry entry{suspicion.place, suspicion.words, grounds.span,
              grounds.excess,  grounds.at_most, suspicion.times};
  if (plea.kind == Plea::Kind::cleared) {
    occasions.met += suspicion.times;
  } else if (plea.kind == Plea::Kind::out_of_sight) {
    occasions.out_of_sight += suspicion.times;
  } else if (plea.kind == Plea::Kind::none || plea.coincidences >= Plea::untenable) {
    ledger_.charge(tally, entry);
  } else if (plea.coincidences < Plea::far_fetched) {
    ledger_.excuse(tally, entry, plea);
  } else {
    const std::function<Words()> words = [&] {
      Words all = suspicion.words();
      all.message += only_if(plea.assumption->text);
      return all;
    };
    ledger_.charge(tally, {entry.place, words, entry.span, entry.excess,
                           std::min(entry.at_most, Severity::warning), entry.times});
  }
}

void Docket::close() {
  closing_ = true;
  for (auto& [due, suspicion] : std::exchange(calendar_, {})) pursue(std::move(suspicion));
  for (Queue& queue : queues_) review(queue);
  queues_.clear();
  closing_ = false;
}

void Docket::conclude() {
  for (Tally& tally : ledger_.tallies()) {
    // Loss that strikes again and again, and at a good share of the occasions, is no loss.
    for (auto& [key, granted] : tally.excuses) {
      const std::uint64_t times = granted.apart.count();
      if (times < 3 || 4 * times <= tally.occasions[key.first].met) continue;
      granted.excuse.message += only_if(granted.excuse.assumption);
      ledger_.revoke(tally, key.first, granted);
    }
    for (auto& [account, charge] : tally.charges) reconsider(tally, account, charge);
  }
}

void Docket::reconsider(Tally& tally, std::size_t account, Charge& charge) {
  const auto stepped = [&](const Charge::Breach& breach) {
    return std::ranges::any_of(clock_steps_, [&](const ClockStep& step) {
      return step.when.overlaps(breach.span) && step.at_most >= breach.excess;
    });
  };
  if (distrusted_) {
    static constexpr Assumption damage{"the damage to the file changed packets",
                                       "get a sound copy of the file"};
    ledger_.pardon(tally, account, charge, damage, "The damage to the capture could explain this.");
  } else if (charge.first.size() == charge.finding.count &&
             std::ranges::all_of(charge.first, stepped)) {
    ledger_.pardon(tally, account, charge, assume::clock_step,
                   "The step of the capture's clock could explain this.");
  } else if (dropped_ > 0 && tally.rule->rests_on_absence) {
    allow_for_drops(tally, account, charge);
  }
}

/// One dropped packet can be behind several breaches, but not behind any number of them, nor behind
/// breaches at different times.
void Docket::allow_for_drops(Tally& tally, std::size_t account, Charge& charge) {
  constexpr std::uint64_t breaches_per_drop = 10;
  if (charge.apart.count() > dropped_) return;
  const std::string lost = "The capture lost " + counted(dropped_, "packet");
  if ((charge.finding.count - 1) / breaches_per_drop < dropped_) {
    return ledger_.pardon(tally, account, charge, assume::dropped,
                          lost + ", which could explain this.");
  }
  charge.finding.severity = std::min(charge.finding.severity, Severity::warning);
  charge.finding.message += fmt::format(" {}, which could explain part of this.", lost);
}

}  // namespace msnip::conformance
