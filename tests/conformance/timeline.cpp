#include "tests/conformance/timeline.hpp"

#include <algorithm>
#include <set>

#include "src/wire/text.hpp"

namespace msnip::timeline {

Body Frame::body() const { return decode(datagram.view()).value_or(Decoded{{PimOther{}}}).body; }

Frame& Timeline::at(Duration time, Outgoing datagram, LinkId link) {
  return frames.emplace_back(time, std::move(datagram), link);
}

void Timeline::every(Duration period, Duration first, Duration end, const Outgoing& datagram,
                     LinkId link) {
  for (Duration time = first; time < end; time += period) at(time, datagram, link);
}

void Timeline::erase(Duration first, Duration end) {
  std::erase_if(frames,
                [&](const Frame& frame) { return frame.time >= first && frame.time < end; });
}

Result Timeline::check(Listener* listener) const {
  std::vector<Frame> ordered = frames;
  std::ranges::stable_sort(ordered, {}, &Frame::time);
  const Time start = std::chrono::sys_days(std::chrono::year(2026) / 1 / 1);

  Checker checker(settings, listener);
  FrameNumber number = 0;
  for (const Frame& frame : ordered) {
    Datagram datagram = frame.datagram.view();
    datagram.payload = datagram.payload.first(datagram.payload.size() - frame.cut);
    datagram.missing = frame.cut;
    checker.observe({datagram, start + clock(frame.time), ++number, frame.link, frame.station});
  }
  checker.dropped(dropped);
  return checker.finish();
}

Outgoing sent(const Address& source, const Body& body, const Address& peer) {
  return encode({body}, envelope(body, source, peer));
}

std::string accusations(const Result& result) {
  std::set<std::string> lines;
  for (const Finding& finding : result.findings) {
    if (finding.severity != Severity::note)
      lines.insert(fmt::format("{} {}", finding.rule->id, finding.subject));
  }
  return fmt::format("{}", fmt::join(lines, "; "));
}

}  // namespace msnip::timeline
