#pragma once

#include "conformance/engine/network.hpp"
#include "conformance/engine/per.hpp"
#include "msnip/conformance/result.hpp"

namespace msnip::conformance {

/// Who was there in one stretch of a capture. Each protocol adds what it knows.
class Census {
 public:
  explicit Census(Result& whole) : result(whole) {}

  Result& result;

  /// The summary of the node's device. Asking for it puts the device on the list.
  NodeSummary& operator[](const Node& node) { return devices_[*node.device]; }
  LinkSummary& operator[](const Link& link) { return links_[link]; }

  /// Adds the links to the result. Of a link that it has already, the fuller account stays.
  void close(const Network& network, const Settings& settings);

 private:
  void list_devices(const Network& network, const Settings& settings);

  Per<Device, NodeSummary> devices_;
  Per<Link, LinkSummary> links_;
};

}  // namespace msnip::conformance
