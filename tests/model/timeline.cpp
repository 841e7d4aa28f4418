#include "tests/model/timeline.hpp"

#include "src/model/offer.hpp"
#include "src/wire/text.hpp"

namespace msnip {

Timeline::Timeline(Machine& machine, Revision revision) : machine_(machine), revision_(revision) {
  machine_.start(context);
}

Timeline& Timeline::at(Duration time) {
  collect();
  for (auto due = machine_.next_deadline(); due && *due <= Time(time);
       due = machine_.next_deadline()) {
    context.now = std::max(context.now, *due);
    machine_.advance(context);
    collect();
  }
  context.now = Time(time);
  return *this;
}

void Timeline::hear(const Outgoing& datagram, Port port) {
  machine_.receive(context, port, datagram.view());
}

void Timeline::hear(const Body& body, const Address& source, const Address& peer, Port port) {
  hear(datagram_of(body, source, peer), port);
}

void Timeline::collect() {
  for (Output& output : std::exchange(context.output, {})) {
    const auto message =
        decode(output.datagram.view(), {.allowed = pin(revisions::all, revision_)});
    if (!message) continue;
    if (!message->intact()) FAIL("the machine sent a broken message: " << summary(*message));
    sent_.push_back(
        {context.now.time_since_epoch(), output.port, std::move(output.datagram), *message});
  }
}

std::vector<Timeline::Sent> Timeline::take(std::size_t kind) {
  collect();
  std::vector<Sent> taken;
  for (Sent& sent : std::exchange(sent_, {})) {
    (sent.message.body.index() == kind ? taken : sent_).push_back(std::move(sent));
  }
  return taken;
}

Lines Timeline::lines_of(const std::vector<Sent>& all) {
  Lines lines;
  for (const Sent& sent : all)
    lines.push_back(seconds_text(sent.time) + ": " + summary(sent.message));
  return lines;
}

Outgoing datagram_of(const Body& body, const Address& source, const Address& peer) {
  return encode({body}, envelope(body, source, peer));
}

GroupRange range_of(std::initializer_list<std::string_view> prefixes) {
  std::vector<Prefix> parsed;
  for (const std::string_view text : prefixes) parsed.push_back(prefix(text));
  return GroupRange(parsed);
}

Outgoing advertisement_from(const Address& router, const std::optional<GroupRange>& range) {
  const auto ranges = on_the_wire<CompactRange>(range.value_or(GroupRange{}));
  std::vector<DiscoveryOption> options;
  if (range) {
    options = {{.kind = DiscoveryOption::Kind::operation},
               {.kind = DiscoveryOption::Kind::ssm_range, .compact_ranges = ranges}};
  }
  return datagram_of(Advertisement{.interval = 180, .options = options}, router);
}

Outgoing filter_report(const Address& receiver, FilterType type, const Address& group,
                       const std::vector<Address>& sources) {
  const std::vector<FilterRecord> records{{type, group, sources}};
  return datagram_of(FilterReport{.records = records}, receiver);
}

}  // namespace msnip
