#pragma once

#include <string>
#include <vector>

#include "msnip/model/machine.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/dwr/content.hpp"
#include "tests/dwr/messages.hpp"
#include "tests/support/catch.hpp"

namespace msnip::dwr_test {

/// A message that a router sent.
struct Sent {
  Duration time;
  Outgoing datagram;

  [[nodiscard]] Dwr header() const { return *decode(datagram.view())->as<Dwr>(); }
  [[nodiscard]] dwr::Content content() const { return dwr::content_of(header()); }
  /// Such as "239.1.0.1 239.2.0.0/24".
  [[nodiscard]] std::string groups() const {
    std::string text;
    for (const dwr::Entry& entry : content().entries) {
      text += text.empty() ? "" : " ";
      text += entry.masked ? entry.groups.to_string() : entry.groups.address().to_string();
    }
    return text;
  }
};

/// One router, started at time zero, with the test as the rest of its domain.
template <class Router>
struct Bench {
  Router router;
  Context context;

  explicit Bench(const auto& config, std::uint64_t seed = 1) : router(config) {
    context.random = Random(seed);
    router.start(context);
  }

  void hear(const Outgoing& datagram) { router.receive(context, 0, datagram.view()); }

  /// What it has sent since the last call, up to and including `end`.
  std::vector<Sent> until(Duration end) {
    std::vector<Sent> sent;
    while (true) {
      for (Output& output : std::exchange(context.output, {})) {
        sent.push_back({context.now.time_since_epoch(), std::move(output.datagram)});
      }
      if (!is_due(router.next_deadline(), Time(end))) break;
      context.now = std::max(context.now, *router.next_deadline());
      router.advance(context);
    }
    context.now = Time(end);
    return sent;
  }

  Sent one_until(Duration end) {
    const std::vector<Sent> sent = until(end);
    REQUIRE(sent.size() == 1);
    return sent.front();
  }
};

}  // namespace msnip::dwr_test
