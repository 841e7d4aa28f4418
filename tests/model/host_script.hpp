#pragma once

#include "msnip/model/host.hpp"
#include "tests/model/timeline.hpp"

namespace msnip {

/// A host at 192.0.2.10, unless its configuration says otherwise, and the routers' side of it.
struct HostScript {
  const Address source = ip("192.0.2.10");
  const Address group = ip("232.1.1.1");
  const Address router = ip("192.0.2.1");
  const Address other_router = ip("192.0.2.2");
  Revision revision;
  Host host;
  Timeline line;

  explicit HostScript(HostConfig config = {})
      : revision(config.revision), host(with_address(std::move(config))), line(host, revision) {}

  void add(Socket socket) { host.register_source(line.context, socket, {}, group); }
  void manage(std::string_view block = "232/8") {
    line.hear(advertisement_from(router, range_of({block})));
  }
  [[nodiscard]] Outgoing report(RecordType type, const Address& from,
                                std::uint16_t holdtime = 121) const {
    const std::vector<Record> records{{type, group}};
    Report body{.records = records};
    if (revisions::holdtime_layout.overlaps(revision)) body.holdtime = holdtime;
    return datagram_of(body, from, source);
  }
  void transmit() { line.hear(report(RecordType::transmit, router)); }
  void hold() { line.hear(report(RecordType::hold, router)); }

  [[nodiscard]] SourceState state() const { return host.state(source, group); }
  /// The notifications since the last call, such as "start 1, start 2".
  std::string told() {
    std::string text;
    for (const Notification& each : host.take_notifications()) {
      text.append(text.empty() ? "" : ", ")
          .append(each.kind == Notification::Kind::start ? "start " : "stop ")
          .append(std::to_string(each.socket));
    }
    return text;
  }

 private:
  [[nodiscard]] HostConfig with_address(HostConfig config) const {
    if (config.addresses.empty()) config.addresses = {source};
    return config;
  }
};

}  // namespace msnip
