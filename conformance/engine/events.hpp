#pragma once

// What rules can subscribe to. A rule hears of a message before the World's state takes it in.

#include <functional>
#include <span>
#include <vector>

#include "conformance/engine/nodes.hpp"
#include "msnip/conformance/result.hpp"

namespace msnip::conformance {

/// A decoded message.
struct Seen {
  const Packet& packet;
  const Decoded& message;
  Protocol protocol;
  Link& link;
  Node& sender;
  Standing standing;
};

struct HisSeen : Seen {
  const HeardHis& his;
  bool tracked;  ///< an earlier HIS still keeps routers Tracking
  bool starts;   ///< the link was watched for a holdtime before, and the host was silent
};

struct ReportSeen : Seen {
  const Report& report;
  std::span<const Record> records;
  Node& host;
};

struct OfferSeen : Seen {
  const Offer& offer;
  const StandingOffer& before;
  bool changed;  ///< it differs from one that was heard before
};

/// An IGMP, MLD or PIM message. Receivers are not nodes.
struct EvidenceSeen {
  const Packet& packet;
  const Decoded& message;
  Link& link;
};

/// A multicast packet of a host.
struct DataSeen {
  const Packet& packet;
  Node& host;
};

/// A transmission record ran out.
struct Expired {
  Node& host;
  const TransmissionRecords::Entry& record;
};

template <class Event>
class Signal {
 public:
  template <auto Method>
  void connect(auto* subscriber) {
    handlers_.emplace_back([subscriber](Event& event) { (subscriber->*Method)(event); });
  }

  void operator()(Event& event) const {
    for (const auto& handler : handlers_) handler(event);
  }

 private:
  std::vector<std::function<void(Event&)>> handlers_;
};

struct Events {
  /// Every MSNIP, discovery, ND and DWR message, and its records if it is a Report, even when it is
  /// broken or has no stamp. For rules that need neither time nor other messages.
  Signal<const Seen> content;
  Signal<const ReportSeen> report_content;

  /// The same messages if they have a stamp.
  Signal<const HisSeen> his;
  Signal<const Seen> discovery;
  Signal<const Seen> dwr;
  /// These leave out what has to be dropped.
  Signal<const ReportSeen> report;
  Signal<const OfferSeen> offer;
  Signal<const EvidenceSeen> evidence;

  Signal<const DataSeen> data;
  Signal<const Expired> expiry;

  /// The capture ends. A rule may add to the summary of who was there.
  Signal<Result> finish;
  /// The same, after provisos were settled.
  Signal<Result> last_call;
};

}  // namespace msnip::conformance
