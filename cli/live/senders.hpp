#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "msnip/model/host.hpp"
#include "replay/live/child.hpp"
#include "src/model/membership.hpp"

namespace msnip::cli {

/// Runs the user's command once for each channel that is started, and ends it at the stop.
class Senders {
 public:
  /// Throws Error if there is no such program.
  Senders(std::vector<std::string> command, std::string interface);
  Senders(const Senders&) = delete;
  Senders& operator=(const Senders&) = delete;
  ~Senders();

  void obey(const Notification& told);
  /// Starts what is due, and tells of a command that has died. Call it several times a second.
  void tend();

 private:
  struct Sender {
    bool due = false;  // it starts once the one before it is gone
    std::optional<live::Child> child;
  };

  std::vector<std::string> command_;
  std::string interface_;
  std::map<Channel, Sender> senders_;
};

}  // namespace msnip::cli
