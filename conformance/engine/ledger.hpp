#pragma once

#include <tsl/robin_map.h>

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "conformance/engine/doubt.hpp"
#include "conformance/engine/per.hpp"
#include "msnip/conformance/checker.hpp"

namespace msnip::conformance {

/// Counts spans that share no moment, so that no one event can be behind two of them.
class Apart {
 public:
  void add(const Span& span) {
    if (span.from >= span.to || span.from < until_) return;
    ++count_;
    until_ = span.to;
  }
  [[nodiscard]] std::uint64_t count() const { return count_; }

 private:
  std::uint64_t count_ = 0;
  Time until_ = Time::min();
};

/// A finding in the making.
struct Charge {
  struct Breach {
    Span span;
    Duration excess;
  };

  Finding finding;
  std::vector<Breach> first;  ///< as many as it lists frames
  Apart apart;
};

/// An excuse in the making.
struct Granted {
  Excuse excuse;
  Apart apart;  ///< of its occasions that take a coincidence
};

/// What became of one rule so far. The keys are accounts: see Ledger::open().
struct Tally {
  const Rule* rule = nullptr;
  bool selected = true;
  bool applicable = true;
  std::vector<Occasions> occasions;
  std::map<std::size_t, Charge> charges;
  std::map<std::pair<std::size_t, std::string_view>, Granted> excuses;  ///< and by assumption

  Occasions& of(const Node& node) {
    if (node.account >= occasions.size()) make_room(node.account);
    Occasions* const own = &occasions[node.account];
    prefetch(own, 4);
    return *own;
  }
  [[gnu::noinline, gnu::cold]] void make_room(std::size_t account) {
    occasions.resize(account + 1);
  }
};

/// One occasion, or `times` like ones, that the docket has ruled on.
struct Entry {
  const Place& place;
  const std::function<Words()>& words;  ///< called only if somebody will read them
  Span span;
  Duration excess = Duration::max();
  Severity at_most = Severity::error;
  std::uint64_t times = 1;
};

/// The record of a run: each address's occasions under each rule, and the capture's own faults.
class Ledger {
 public:
  /// One address on one link. It outlasts a break in the capture, which a Node does not.
  struct Account {
    LinkId link;
    Address address;
    std::size_t device;  ///< the account that its device goes by
  };

  Ledger(const Settings& settings, Listener* listener) : settings_(settings), listener_(listener) {}

  Tally& tally(const Rule& rule);
  std::deque<Tally>& tallies() { return tallies_; }
  [[nodiscard]] const std::deque<Tally>& tallies() const { return tallies_; }

  std::size_t open(LinkId link, const Address& address, std::uint64_t station);
  void file_under(std::size_t account, std::size_t device) { accounts_[account].device = device; }
  [[nodiscard]] const std::vector<Account>& accounts() const { return accounts_; }

  void charge(Tally& tally, const Entry& entry);
  void excuse(Tally& tally, const Entry& entry, const Plea& plea);
  /// Turns a finding into a note and an excuse.
  void pardon(Tally& tally, std::size_t account, Charge& charge, const Assumption& assumption,
              std::string_view remark);
  /// Turns an excuse into a warning.
  void revoke(Tally& tally, std::size_t account, Granted& granted);

  /// Notes a fault of the capture. Equal texts make one warning, with a count.
  void warn(std::string_view text, FrameNumber frame);
  [[nodiscard]] std::vector<std::string> warnings() const;
  void stop(std::string reason);
  [[nodiscard]] const std::optional<std::string>& stopped() const { return stopped_; }

 private:
  struct Key {
    LinkId link;
    Address address;
    std::uint64_t station;

    bool operator==(const Key&) const = default;
  };
  struct Hash {
    std::size_t operator()(const Key& key) const {
      return key.address.hash() + (key.station + key.link) * 0x9e3779b9U;
    }
  };
  struct Warning {
    std::uint64_t count = 0;
    FrameNumber first = 0;
  };

  bool has_room();
  [[nodiscard]] Finding finding_of(const Rule& rule, const Entry& entry, Severity severity) const;

  const Settings& settings_;
  Listener* listener_;
  std::deque<Tally> tallies_;
  std::vector<Account> accounts_;
  tsl::robin_map<Key, std::size_t, Hash> opened_;
  std::size_t findings_ = 0;
  std::map<std::string, Warning, std::less<>> warnings_;
  std::optional<std::string> stopped_;
};

}  // namespace msnip::conformance
