#pragma once

#include "conformance/msnip/tracker.hpp"

namespace msnip::conformance {

/// A bridge floods an HIS to all its ports, and passes the Reports only to the host's. Where the
/// ports are captured as links, one host is therefore a source on each.
class BridgedHosts : SourceRules {
 public:
  explicit BridgedHosts(World& capture);

  /// The same host on the port where it last got a Report, if that is another port.
  [[nodiscard]] const Source* answered_elsewhere(const Source& source);

 private:
  struct State {
    const Node* original = nullptr;    // the node that this one's HISs are copies of
    const Source* answered = nullptr;  // of an original: which of its copies last got a Report
  };

  void on_his(const HisSeen& seen);
  void on_report(const ReportSeen& seen);
  const Node& original_of(const Node& host);

  Per<Node, State> states_;
};

}  // namespace msnip::conformance
