#pragma once

#include "msnip/model/router.hpp"
#include "tests/model/timeline.hpp"

namespace msnip {

/// A router at 192.0.2.5 and 198.51.100.5, unless its configuration says otherwise, with a source
/// on port 0 and a receiver on port 1.
struct RouterScript {
  const Address source = ip("192.0.2.10");
  const Address group = ip("232.1.1.1");
  const Address receiver = ip("198.51.100.20");
  Revision revision;
  Router router;
  Timeline line;

  explicit RouterScript(RouterConfig config = {})
      : revision(config.revision), router(with_ports(std::move(config))), line(router, revision) {}

  void solicit(std::uint16_t holdtime = 121, std::uint16_t genid = 1) {
    His his{.holdtime = holdtime};
    if (revisions::genid_layout.overlaps(revision)) his.genid = genid;
    line.hear(his, source);
  }
  void add() { router.add_channel(line.context, source, group); }
  void remove() { router.remove_channel(line.context, source, group); }
  void hear_receiver(FilterType type) {
    line.hear(filter_report(receiver, type, group, {source}), 1);
  }
  Lines reports_until(Duration time) { return line.at(time).lines<Report>(); }

 private:
  static RouterConfig with_ports(RouterConfig config) {
    if (config.interfaces.empty()) config.interfaces = {{ip("192.0.2.5")}, {ip("198.51.100.5")}};
    return config;
  }
};

}  // namespace msnip
