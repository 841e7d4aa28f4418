#include "fuzz/session.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "fuzz/messages.hpp"
#include "msnip/conformance/checker.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::fuzz {
namespace {

class Session final : public Listener {
 public:
  Session(const Settings& settings, bool listening)
      : code_points_(settings.code_points), checker_(settings, listening ? this : nullptr) {}

  Result play(Tape tape) {
    constexpr FrameNumber enough_frames = 400;
    while (!tape.ended() && frames < enough_frames) step(tape);
    Result result = checker_.finish();
    expect(!checker_.stopped() || result.verdict == Verdict::fail ||
               result.verdict == Verdict::incomplete,
           "a run that stopped is no pass");
    return result;
  }

  void breach(const Finding& finding) override {
    expect(finding.frames.size() == 1 && !finding.message.empty(),
           "a breach has a frame and words");
    breaches += finding.count;
  }
  void activity(const Activity& activity) override {
    expect(activity.frame <= frames, "an activity is of a frame that was seen");
    expect(!orderly_ || activity.time >= last_activity_, "activities come in stamp order");
    last_activity_ = activity.time;
  }

  FrameNumber frames = 0;
  std::uint64_t breaches = 0;

 private:
  /// The last stamp that a capture can have.
  static constexpr Time end_of_time{std::chrono::seconds(std::int64_t{1} << 33U)};

  struct Sent {
    Outgoing datagram;
    std::uint8_t where = 0;  ///< the link, and the station
  };

  void step(Tape& tape) {
    const auto kind = static_cast<Step>(tape.u8() % (static_cast<unsigned>(Step::rare) + 1));
    const Duration delay = tape.interval();
    if (kind == Step::rare) return rare(tape, delay);
    set_clock(now_ + delay);
    if (kind == Step::message) return first_send({draw_datagram(tape, code_points_), tape.u8()});
    if (kind == Step::raw) return first_send({raw(tape), tape.u8()});
    if (history_.empty()) return;
    const Sent& earlier = history_[history_.size() - 1 - tape.u8() % history_.size()];
    if (kind == Step::damaged) return damaged(tape, earlier);
    send(earlier, kind != Step::untimed);
    for (unsigned more = tape.u8() % 8U; more > 0; --more) {
      set_clock(now_ + delay);
      send(earlier);
    }
  }

  void rare(Tape& tape, Duration delay) {
    const unsigned what = tape.u8();
    // clang-format off
    switch (what % 8) {
      case 0: return set_clock(now_ - delay);
      case 1: return set_clock(bit(what, 3) ? Time(delay) : end_of_time - delay);
      case 2: return checker_.dropped(tape.u8());
      case 3: orderly_ = false; return checker_.next_capture();
      case 4: if (bit(what, 3)) checker_.give_up("the fuzzer says so"); return;
      default: set_clock(now_ + delay); return checker_.advance(now_);
    }
    // clang-format on
  }

  /// A mutated payload would hardly ever get past its checksum, so that is mended.
  Outgoing raw(Tape& tape) const {
    Outgoing datagram{tape.envelope(), Recorder().rest(tape.chunk()).bytes};
    auto message = decode(datagram.view(), {code_points_});
    if (!message || message->fault) return datagram;
    message->checksum.reset();
    return encode(*message, datagram, code_points_);
  }

  void damaged(Tape& tape, Sent sent) {
    const unsigned flags = tape.u8();
    Outgoing& datagram = sent.datagram;
    const std::size_t size = datagram.payload.size();
    const std::size_t at = tape.u8() % (size + 1);
    if (bit(flags, 0) && at < size) datagram.payload[at] ^= tape.u8();
    if (bit(flags, 1)) datagram.payload.resize(at);
    if (bit(flags, 2)) datagram.hop_limit = tape.u8();
    if (bit(flags, 3)) datagram.router_alert = !datagram.router_alert;
    if (bit(flags, 4)) sent.where = tape.u8();
    send(sent, true, bit(flags, 5) ? size - datagram.payload.size() : 0);
  }

  void set_clock(Time time) {
    orderly_ = orderly_ && time >= now_;
    now_ = std::clamp(time, Time(), end_of_time);
  }

  void first_send(Sent sent) { send(history_.emplace_back(std::move(sent))); }

  void send(const Sent& sent, bool timed = true, std::size_t missing = 0) {
    checker_.observe({{sent.datagram, sent.datagram.payload, missing},
                      now_,
                      ++frames,
                      sent.where % 4U,
                      sent.where / 64U,
                      timed});
  }

  CodePoints code_points_;
  std::vector<Sent> history_;
  Time now_ = std::chrono::sys_days(std::chrono::year(2020) / 1 / 1);
  Time last_activity_ = Time::min();
  bool orderly_ = true;  ///< one capture, whose clock has never gone back
  Checker checker_;
};

void check_finding(const Finding& finding, FrameNumber frames) {
  const auto& listed = finding.frames;
  expect(finding.severity <= finding.rule->level, "a finding is no worse than its rule");
  expect(!listed.empty() &&
             listed.size() <= std::min<std::uint64_t>(Finding::max_frames, finding.count),
         "a finding has frames, and no more than breaches");
  expect(std::ranges::adjacent_find(listed, std::greater_equal()) == listed.end(),
         "a finding's frames ascend");
  expect(listed.front() >= 1 && listed.back() <= frames, "a finding's frames are in the capture");
  expect(!finding.message.empty() && !finding.expected.empty() && !finding.observed.empty(),
         "a finding says what was expected and observed");
  expect(!finding.reference.empty(), "a finding cites a document");
}

void check_result(const Result& result, const Settings& settings, FrameNumber frames) {
  const auto& findings = result.findings;
  for (const Finding& finding : findings) check_finding(finding, frames);
  expect(findings.size() <= settings.limits.findings, "findings are within their limit");
  expect(std::ranges::is_sorted(findings, std::greater(), &Finding::severity), "worst come first");

  const Severity failing = settings.strict ? Severity::warning : Severity::error;
  const bool failed = !findings.empty() && findings.front().severity >= failing;
  expect(failed == (result.verdict == Verdict::fail), "a run fails if and only if a finding does");
  const MessageCounts& seen = result.messages;
  expect(result.verdict != Verdict::pass || seen.msnip + seen.dwr + seen.igmp + seen.mld > 0,
         "nothing passes unseen");
  for (const RuleResult& rule : result.rules) {
    const bool broken = std::ranges::any_of(findings, [&](const Finding& finding) {
      return finding.rule == rule.rule && finding.severity == Severity::error;
    });
    expect(broken == (rule.verdict == RuleVerdict::fail), "a rule fails only with an error");
  }
}

void check_account(const MembershipSummary& link) {
  for (const GroupSummary& group : link.groups) {
    for (const GroupSummary::Member& member : group.members) {
      expect(link.from <= member.from && member.from <= member.until && member.until <= link.until,
             "a membership lies within its capture");
    }
  }
}

bool same_finding(const Finding& a, const Finding& b) {
  return std::tie(a.rule, a.severity, a.subject, a.count, a.frames, a.message) ==
         std::tie(b.rule, b.severity, b.subject, b.count, b.frames, b.message);
}

}  // namespace

void check_session(const Settings& settings, Bytes steps) {
  Session heard(settings, true);
  const Result result = heard.play(Tape(steps));
  check_result(result, settings, heard.frames);
  std::ranges::for_each(result.membership, check_account);
  std::uint64_t breaches = 0;
  for (const Finding& finding : result.findings) breaches += finding.count;
  expect(breaches == heard.breaches, "a Listener hears every breach");

  const Result unheard = Session(settings, false).play(Tape(steps));
  expect(result.verdict == unheard.verdict &&
             std::ranges::equal(result.findings, unheard.findings, same_finding),
         "a Listener changes nothing");
}

}  // namespace msnip::fuzz
