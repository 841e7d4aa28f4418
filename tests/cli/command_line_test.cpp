#include "cli/command.hpp"
#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"

namespace msnip::cli {

TEST_CASE("each command's help shows an example and every option") {
  const Shell shell;
  for (const auto& entry : command_table()) {
    const std::string name(entry.name);
    CHECK_THAT(shell.output("msnip --help"), contains("\n  " + name + " "));
    const auto help = shell.output("msnip " + name + " --help");
    const auto command = entry.describe();
    CHECK_THAT(help, contains(command.examples.at(0)));
    for (const auto& option : command.options) CHECK_THAT(help, contains("--" + option.name));
  }
  CHECK(shell.output("msnip --version").starts_with("msnip "));
}

TEST_CASE("bad usage gets one line that says what to do") {
  const Shell shell;
  CHECK_THAT(shell.refusal("msnip"), contains("--help"));
  CHECK_THAT(shell.refusal("msnip chek"), contains(R"(did you mean "check")"));
  CHECK_THAT(shell.refusal("msnip check"), contains("no FILE"));
  CHECK_THAT(shell.refusal("msnip check --strct x"), contains(R"(did you mean "--strict")"));
  CHECK_THAT(shell.refusal("msnip check x --format"), contains("--format"));
  CHECK_THAT(shell.refusal("msnip check x --format yaml"), contains("text, json, junit, html"));
  CHECK_THAT(shell.refusal("msnip encode"), contains("--output FILE is required"));
  CHECK_THAT(shell.refusal("msnip rules a b"), contains(R"(unexpected argument "b")"));
}

TEST_CASE("only a near name is suggested") {
  const Shell shell;
  CHECK_THAT(shell.refusal("msnip check --json x"), contains(R"(did you mean "--format json")"));
  CHECK_THAT(shell.refusal("msnip check --rounding x"),
             contains(R"(did you mean "--holdtime-rounding")"));
  for (const std::string words : {"check --quiet x", "check -x y", "check --yaml x", "rules zzz"}) {
    CHECK_THAT(shell.refusal("msnip " + words), contains(" lists ") && !contains("did you mean"));
  }
}

TEST_CASE("-r names a capture, as it does for tcpdump") {
  const Shell shell;
  for (const std::string command : {"check", "decode"}) {
    CHECK(shell.output("msnip " + command + " -r $PCAPS/proxy.pcap -f json") ==
          shell.output("msnip " + command + " $PCAPS/proxy.pcap -f json"));
  }
  CHECK_THAT(shell.refusal("msnip check -r"), contains("no FILE"));
}

TEST_CASE("any file name is an operand") {
  const Shell shell;
  shell.encode("'[a,b]'", R"({"type": "his", "source": "192.0.2.10"})");
  CHECK_THAT(shell.output("msnip check '[a,b]' --strict"), contains("[a,b]: 1 packet"));
  CHECK_THAT(shell.output("cp ./* ./--x; msnip check -- --x"), contains("--x: 1 packet"));
}

TEST_CASE("a full disk is an error, and a closed pipe is not") {
  const Shell shell;
  shell.output(R"(yes '{"type": "his", "source": "192.0.2.10"}' | head -n 3000 | tee lines |
                  msnip encode -o long.pcap)");
  for (const std::string command : {"check long.pcap", "decode long.pcap", "encode lines -o -"}) {
    CHECK_THAT(shell.refusal("msnip " + command + " >/dev/full"), contains("No space left"));
  }
  for (const std::string start : {"", "trap '' PIPE; "}) {
    const auto ran = shell.run(start + "msnip decode long.pcap | true; exit ${PIPESTATUS[0]}");
    CHECK(ran.code == 128 + 13);
    CHECK(ran.err.empty());
  }
}

TEST_CASE("rules lists, explains and suggests") {
  const Shell shell;
  CHECK_THAT(shell.output("msnip rules"), contains("\nmsg.length "));
  CHECK_THAT(shell.output("msnip rules 'msg.*'"), !contains("his."));
  CHECK_THAT(shell.output("msnip rules msg.checksum"), contains("draft-ietf-magma-msnip-06"));
  CHECK_THAT(shell.output("msnip rules --format markdown"), contains("\n## msg.checksum\n"));
  CHECK_THAT(shell.refusal("msnip rules checksum"), contains(R"(did you mean "msg.checksum")"));
}

}  // namespace msnip::cli
