#include "tests/conformance/dwr_story.hpp"

#include <algorithm>
#include <stdexcept>

namespace msnip::dwr_test {

Story::Story(const Peer& querier, const Items& options) {
  const Peer member{50, querier.format};
  const bool by_unicast = std::ranges::count(options, unicast) > 0;
  for (Duration time{}; time <= 1500s; time += 300s) {
    Items groups{first_group};
    if (time < 700s) groups.push_back(second_group);
    add(time, querier.query(options));
    add(time + 17s, by_unicast ? member.reply(querier, groups) : member.report(groups));
    if (querier.format != DwrFormat::dwr_00) groups.insert(groups.begin(), summary_mark);
    if (by_unicast) add(time + 60s, querier.report(groups));
  }
  add(700s, member.weak_leave({second_group}));
  add(700010ms, querier.fast_query({second_group}));
  add(701010ms, querier.fast_query({second_group}));
}

Story& Story::add(Duration time, Outgoing datagram, LinkId link) {
  at(time, std::move(datagram), link);
  return *this;
}

Story& Story::replace(Duration time, Outgoing datagram) {
  frame_at(time).datagram = std::move(datagram);
  return *this;
}

Story& Story::remove(Duration time) {
  frames.erase(frames.begin() + (&frame_at(time) - frames.data()));
  return *this;
}

Story& Story::silence(const Peer& peer, Duration time) {
  std::erase_if(frames, [&](const timeline::Frame& frame) {
    return frame.time >= time && frame.datagram.source == peer.address();
  });
  return *this;
}

Story& Story::cut(Duration first, Duration last) {
  erase(Duration::min(), first);
  erase(last + 1us, Duration::max());
  return *this;
}

timeline::Frame& Story::frame_at(Duration time) {
  const auto found = std::ranges::find(frames, time, &timeline::Frame::time);
  if (found == frames.end()) throw std::logic_error("the story has no frame at that time");
  return *found;
}

std::string Story::findings() const {
  std::string text;
  for (const Finding& finding : check().findings) {
    text += text.empty() ? "" : ", ";
    text += std::string(finding.rule->id) + " " + finding.subject.to_string() + " x" +
            std::to_string(finding.count);
  }
  return text;
}

}  // namespace msnip::dwr_test
