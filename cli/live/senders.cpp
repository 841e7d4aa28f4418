#include "cli/live/senders.hpp"

#include <utility>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "cli/output/output.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {

Senders::Senders(std::vector<std::string> command, std::string interface)
    : command_(std::move(command)), interface_(std::move(interface)) {
  if (live::is_program(command_.front())) return;
  throw Error(
      fmt::format("there is no program {}; no shell reads the command, so give each of its "
                  "words by itself",
                  quote(command_.front())));
}

// They all get their time to end at once.
Senders::~Senders() {
  for (auto& [channel, sender] : senders_) {
    if (sender.child) sender.child->end();
  }
}

void Senders::obey(const Notification& told) {
  Sender& sender = senders_[{told.source, told.group}];
  sender.due = told.kind == Notification::Kind::start;
  if (!sender.due && sender.child) sender.child->end();
}

void Senders::tend() {
  for (auto& [channel, sender] : senders_) {
    auto& child = sender.child;
    if (child && !child->ending() && child->fate()) {
      tell(fmt::format("{} {} while {} was to be sent; it runs again at the next start",
                       command_.front(), *child->fate(), channel.group));
      child->end();
    }
    if (child && child->gone()) child.reset();
    if (child || !std::exchange(sender.due, false)) continue;
    child.emplace(command_, std::vector{"MSNIP_SOURCE=" + channel.source.to_string(),
                                        "MSNIP_GROUP=" + channel.group.to_string(),
                                        "MSNIP_INTERFACE=" + interface_});
  }
}

}  // namespace msnip::cli
