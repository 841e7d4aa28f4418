#pragma once

#include "conformance/engine/check.hpp"

namespace msnip::conformance {

/// A bridge floods an HIS to all its ports, and passes the Reports only to the host's. Where the
/// ports are captured as links, one host is therefore a node on each.
class BridgedHosts {
 public:
  explicit BridgedHosts(World& world);

  /// The same host on the port where it last got a Report, if that is another port.
  [[nodiscard]] const Node* answered_elsewhere(const Node& host);

 private:
  struct State {
    const Node* original = nullptr;  // the node that this one's HISs are copies of
    const Node* answered = nullptr;  // of an original: which of its nodes last got a Report
  };

  void on_his(const HisSeen& seen);
  void on_report(const ReportSeen& seen);
  const Node& original_of(const Node& host);

  Per<Node, State> states_;
};

}  // namespace msnip::conformance
