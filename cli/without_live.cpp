// Stands in for cli/live and the live commands on systems other than Linux.

#include "cli/error.hpp"
#include "cli/live/check_live.hpp"

namespace msnip::cli {
namespace {

Command absent_command(const std::string& what) { return {.summary = what + " (needs Linux)"}; }

[[noreturn]] void refuse_interface() { throw Error("--interface needs Linux"); }

}  // namespace

Command host_command() { return absent_command("Act as a source"); }
Command replay_command() { return absent_command("Send a capture's signalling"); }
Command router_command() { return absent_command("Act as a router"); }
Command test_command() { return absent_command("Test a device"); }

std::vector<Option> live_check_options() {
  return {{.name = "interface", .value = "NAME", .help = "Needs Linux", .letter = 'i'}};
}

bool wants_live_check(const Arguments& arguments) {
  if (arguments.has("interface")) refuse_interface();
  if (arguments.operands.empty()) throw Error("no FILE was given");
  return false;
}

CaptureSummary listen(const Arguments& /*arguments*/, CaptureSink& /*sink*/) { refuse_interface(); }

RunReport check_live(const Arguments& /*arguments*/, const Profile& /*profile*/,
                     Reports& /*reports*/) {
  refuse_interface();
}

}  // namespace msnip::cli
