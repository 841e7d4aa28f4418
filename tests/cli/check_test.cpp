#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"

namespace msnip::cli {
namespace {

struct Captures : Shell {
  Captures() {
    encode("good.pcap", R"({"type": "his", "source": "192.0.2.10"})");
    encode("bad.pcap", R"({"type": "query", "source": "192.0.2.1"}
                          {"type": "his", "source": "192.0.2.11", "hop_limit": 64})");
  }

  [[nodiscard]] nlohmann::json json(const std::string& arguments) const {
    return nlohmann::json::parse(run("msnip check --format json " + arguments).out);
  }
};

}  // namespace

TEST_CASE("the exit code gives the verdict") {
  const Captures shell;
  CHECK(shell.run("msnip check good.pcap").code == 0);
  CHECK(shell.run("msnip check - <bad.pcap").code == 1);
  CHECK(shell.run("msnip check --ignore msg.hop-limit bad.pcap").code == 0);
  CHECK(shell.run("msnip check --select msg.checksum,msg.length bad.pcap").code == 0);

  shell.encode("warned.pcap", R"({"type": "report", "source": "192.0.2.1", )"
                              R"("destination": "192.0.2.10", "records": [{"group": "232.1.1.1"},)"
                              R"({"group": "232.1.1.1", "type": "hold"}]})");
  CHECK(shell.run("msnip check warned.pcap").code == 0);
  CHECK(shell.run("msnip check --strict warned.pcap").code == 1);

  shell.encode("igmp.pcap", R"({"type": "query", "source": "192.0.2.1"})");
  const auto nothing = shell.run("msnip check igmp.pcap");
  CHECK(nothing.code == 3);
  CHECK_THAT(nothing.out, contains("NOTHING TO JUDGE") && contains("1 packet (1 IGMP)"));
}

TEST_CASE("the last line names what stopped the run, whatever else is wrong with the capture") {
  const Captures shell;
  const std::string file = shell.read("good.pcap");
  const std::string copy = file.substr(24);
  shell.write("x.pcap", file + copy + std::string(16, '\x7f'));
  const auto ran = shell.run("msnip check x.pcap");
  CHECK_THAT(ran.out, contains("A copy of a message"));
  CHECK_THAT(ran.err, contains("INCOMPLETE") && contains("a record claims"));
}

TEST_CASE("damaged compressed data accuses nobody, and is no pass") {
  const Captures shell;
  const std::string name = GENERATE("good.pcap", "bad.pcap");
  std::string file = shell.output("gzip <" + name);
  const std::size_t checksum = file.size() - 8;
  file[checksum] = static_cast<char>(file[checksum] + 1);
  shell.write("x.gz", file);
  const auto ran = shell.run("msnip check --strict x.gz");
  CHECK(ran.code == 2);
  CHECK_THAT(ran.out, contains("INCOMPLETE") && contains("x.gz: the compressed data is damaged"));
  CHECK(occurrences(ran.out, "note msg.hop-limit") == (name == "bad.pcap" ? 1 : 0));
}

TEST_CASE("with nothing to judge, the command that judges what there is can be pasted") {
  const Captures shell;
  shell.encode("x.pcap", R"({"type": "query", "source": "192.0.2.1"}
                            {"type": "query", "source": "fe80::1"})");
  CHECK_THAT(shell.run("msnip check --strict --tolerance 1s x.pcap").out,
             contains(": msnip check --protocol igmp,mld --strict --tolerance 1s x.pcap\n"));
  CHECK(shell.json("--protocol igmp --select 'msg.*' good.pcap").value("next_command", "") ==
        "msnip check --protocol msnip --select '*' --format json good.pcap");
  CHECK_FALSE(shell.json("good.pcap").contains("next_command"));

  const std::string name = GENERATE("a b", "it's\\", "-\x1b\xff$x");
  shell.write(name, shell.read("x.pcap"));
  shell.write("name", name);
  CHECK(shell.output(R"sh(command=$(msnip check -- "$(<name)" | sed -n 's/^To judge[^:]*: //p')
                          eval "set -- $command"; echo -n "${!#}")sh") == name);
}

TEST_CASE("every format gives the version, and the settings that are not the default") {
  const Captures shell;
  shell.write("lab.toml", "ignore = ['mrd.*', 'his.genid']\ntolerance-percent = 5\nigmp-dwr = 64");
  const std::string words =
      "good.pcap --profile lab.toml --draft 06 --strict --tolerance 0.5 "
      "--range ff3x::/32,232/8";
  auto version = shell.output("msnip --version");
  version.pop_back();
  for (const std::string format : {"text", "junit", "html"}) {
    CHECK_THAT(shell.run(fmt::format("msnip check -f {} {}", format, words)).out,
               contains(version + " with --draft magma-06 --igmp-dwr 0x40 --ignore ") &&
                   contains("--ignore his.genid --strict --range 232.0.0.0/8 --range ff3x::/32 "
                            "--tolerance 0.5s"));
  }
  const auto json = shell.json(words);
  CHECK("msnip " + json.at("version").get<std::string>() == version);
  CHECK(json.at("settings") == nlohmann::json::parse(R"({"draft": ["magma-06"], "igmp-dwr": "0x40",
      "ignore": ["mrd.*", "his.genid"], "strict": true, "range": ["232.0.0.0/8", "ff3x::/32"],
      "tolerance": "0.5s"})"));
  CHECK(shell.json("good.pcap").at("settings").empty());
}

TEST_CASE("a setting that is implausible, or has no effect, draws a warning") {
  const Captures shell;
  const auto [words, warning] = GENERATE(table<std::string, std::string>({
      {"good.pcap --tolerance 250", "--tolerance is 250 s"},
      {"good.pcap --tolerance-percent 90", "--tolerance-percent is 90"},
      {"good.pcap --robustness 60", "--robustness is 60"},
      {"good.pcap --proxy 10.0.0.1", "--proxy 10.0.0.1 had no effect"},
      {"good.pcap --range ff3x::/32", "--range had no effect"},
      {"good.pcap --select 'dwr.*,msg.*'", "--select dwr.* had no effect"},
      {"good.pcap --ring", "--ring had no effect"},
      {"$PCAPS/dwr-05.pcap --dwr-robustness 3", "--dwr-robustness had no effect"},
      {"$PCAPS/magma-06-ipv6.pcap --draft idmr-00", "--draft idmr-00 does not fit"},
  }));
  const auto ran = shell.run("msnip check -o - -o r.json " + words);
  CHECK_THAT(ran.out, contains(warning));
  CHECK_THAT(ran.err, contains(warning));
  CHECK(nlohmann::json::parse(shell.read("r.json")).at("setting_warnings").size() == 1);
}

TEST_CASE("a flag that does nothing says so") {
  const Captures shell;
  for (const std::string command : {"check", "decode"}) {
    CHECK_THAT(shell.run("msnip " + command + " -v -f json good.pcap").err, contains("no effect"));
  }
  CHECK_THAT(shell.run("msnip decode --draft idmr-00 $PCAPS/magma-06-ipv6.pcap").err,
             contains("does not fit"));
  shell.write("his", R"({"type": "his", "source": "fe80::1"})");
  CHECK_THAT(shell.run("msnip encode --draft idmr-00 his -o x.pcap").err, contains("does not fit"));
  CHECK(shell.run("msnip check -v --draft 06 --range 232/8 --tolerance 1 good.pcap").err.empty());
}

TEST_CASE("a file that is no capture is named") {
  const Shell shell;
  shell.write("empty", "");
  shell.write("prose", "This is not a capture at all, only some words.");
  for (const std::string name : {"missing", "empty", "prose"}) {
    CHECK_THAT(shell.refusal("msnip check " + name), contains(name));
    CHECK_THAT(shell.refusal("msnip decode " + name), contains(name));
  }
}

TEST_CASE("the JSON report has the keys that scripts rely on") {
  const auto report = Captures().json("bad.pcap");
  CHECK(report.at("schema") == 1);
  CHECK(report.at("verdict") == "fail");
  CHECK(report.at("capture").at("packets") == 2);
  CHECK(report.at("capture").at("warnings").empty());
  CHECK(report.at("capture").at("messages").dump() ==
        R"({"dwr":0,"igmp":1,"mld":0,"mrd":0,"msnip":1,"pim":0})");
  const auto& finding = report.at("findings").at(0);
  CHECK(finding.at("rule") == "msg.hop-limit");
  CHECK(finding.at("severity") == "error");
  CHECK(finding.at("subject") == "192.0.2.11");
  CHECK(finding.at("count") == 1);
  CHECK(finding.at("frames").dump() == "[2]");
  for (const auto* key : {"expected", "observed", "message", "reference"}) {
    CHECK_FALSE(finding.at(key).get<std::string>().empty());
  }
  CHECK_THAT(report.at("rules").dump(), contains(R"({"rule":"msg.hop-limit","verdict":"fail"})"));
}

TEST_CASE("with several files a frame is placed in its own") {
  const Captures shell;
  CHECK_THAT(shell.run("msnip check good.pcap bad.pcap").out, contains(" 2 in bad.pcap\n"));
  CHECK(shell.json("good.pcap bad.pcap").at("findings").at(0).at("locations").dump() ==
        R"([{"file":"bad.pcap","frame":2}])");
}

TEST_CASE("a file's name survives in JSON") {
  const Captures shell;
  const auto report =
      shell.json(R"sh("$(n=$'"\\\e\n\xc3\xa9\xff.'; cp good.pcap "$n"; echo "$n")")sh");
  CHECK(report.at("capture").at("files").at(0).at("name") == "\"\\\x1b\n\xc3\xa9\xef\xbf\xbd.");
}

TEST_CASE("one run writes several reports") {
  const Captures shell;
  const auto ran = shell.run("msnip check bad.pcap -o a.json -o a.xml -o a.HTML -o a.txt");
  CHECK(ran.code == 1);
  CHECK(ran.out.empty());
  CHECK(shell.read("a.json").starts_with("{"));
  CHECK(shell.read("a.xml").starts_with("<?xml"));
  CHECK(shell.read("a.HTML").starts_with("<!DOCTYPE html>"));
  CHECK(shell.read("a.txt").starts_with("FAIL"));

  shell.output("msnip check good.pcap -o b --format json -o c.json --format junit");
  CHECK(shell.read("b").starts_with("{"));
  CHECK(shell.read("c.json").starts_with("<?xml"));
  CHECK(
      shell.output("msnip check good.pcap --format junit -o d --format text").starts_with("PASS"));
  CHECK(shell.read("d").starts_with("<?xml"));

  CHECK(shell.run("msnip check good.pcap -o /dev/full -o e.json").code == 2);
  CHECK(shell.read("e.json").starts_with("{"));
}

TEST_CASE("a report overwrites no input and no other report") {
  const Captures shell;
  const auto before = shell.read("good.pcap");
  shell.output("ln -s good.pcap soft; ln good.pcap hard; touch p.toml; echo old >old.txt");
  for (const std::string words :
       {"good.pcap -o ./good.pcap", "good.pcap -o soft", "good.pcap -o hard",
        "- -o hard <good.pcap", "good.pcap >>good.pcap", "good.pcap --profile p.toml -o p.toml"}) {
    CHECK_THAT(shell.refusal("msnip check " + words), contains("also an input"));
  }
  CHECK(shell.read("good.pcap") == before);
  CHECK_THAT(shell.refusal("msnip check good.pcap -o x -o ./x"), contains("two reports"));
  CHECK_THAT(shell.refusal("msnip check good.pcap -f json -f html"), contains("two reports"));
  CHECK_THAT(shell.refusal("msnip check good.pcap -o no/x"), contains("cannot write no/x"));
  CHECK_THAT(shell.refusal("msnip check missing -o old.txt"), contains("missing"));
  CHECK(shell.read("old.txt") == "old\n");
}

TEST_CASE("a report overwrites no capture, whatever its form") {
  const Captures shell;
  shell.output("gzip -k good.pcap; (echo 'listening on eth0'; cat good.pcap) >noisy");
  const auto before = shell.output("cksum *");
  for (const std::string words :
       {"-o *.pcap", "-o good.pcap", "bad.pcap -o good.pcap.gz", "bad.pcap -f json -o noisy"}) {
    CHECK_THAT(shell.refusal("msnip check " + words), contains("holds a capture"));
  }
  CHECK(shell.output("cksum *") == before);
  for (int run = 0; run < 2; ++run) CHECK(shell.run("msnip check good.pcap -o a.html").code == 0);
}

TEST_CASE("colour is for a terminal") {
  const Captures shell;
  const auto on_terminal = [&](const std::string& variables) {
    return shell.output("TERM=xterm " + variables +
                        " script -qec 'msnip check good.pcap' /dev/null");
  };
  CHECK_THAT(on_terminal("NO_COLOR="), contains("\x1b[1;32mPASS"));
  CHECK_THAT(on_terminal("NO_COLOR=1"), contains("PASS") && !contains("\x1b"));
  CHECK_THAT(shell.output("msnip check good.pcap"), !contains("\x1b"));
}

TEST_CASE("Ctrl-C gives the verdict so far, and never a pass") {
  const Captures shell;
  // The signal comes once msnip has taken the capture and sleeps in a read for more.
  const auto interrupted = [&](const std::string& capture) {
    return shell.run(
        "mkfifo pipe; timeout -s KILL 60 bash -c 'echo $$ >pid; exec msnip check pipe' &\n"
        "exec 3>pipe; cat " +
        capture + " >&3\n" + R"(
        until ! read -rt0 <>pipe && [[ $(</proc/$(<pid)/stat) == *') S '* ]]; do sleep 0.02; done
        rm pipe; kill -INT $(<pid); wait $!)");
  };
  const auto clean = interrupted("good.pcap");
  CHECK(clean.code == 2);
  CHECK_THAT(clean.out, contains("INCOMPLETE") && contains("1 MSNIP"));
  CHECK_THAT(clean.err, contains("interrupted"));
  const auto faulty = interrupted("bad.pcap");
  CHECK(faulty.code == 1);
  CHECK_THAT(faulty.out, contains("msg.hop-limit") && contains("interrupted"));
  CHECK_THAT(faulty.err, contains("FAIL") && contains("interrupted"));
}

TEST_CASE("Ctrl-C ends the wait for a pipe's writer") {
  const auto run = Shell().run(R"(
      mkfifo pipe; timeout -s KILL 60 bash -c 'echo $$ >pid; exec msnip check pipe' &
      until [[ -s pid && $(</proc/$(<pid)/stat) == *'(msnip) S '* ]]; do sleep 0.02; done
      kill -INT $(<pid); wait $!)");
  CHECK(run.code == 2);
  CHECK_THAT(run.out, contains("INCOMPLETE"));
}

TEST_CASE("a crowd is folded for people, and whole for scripts") {
  const Shell shell;
  shell.output(R"(for i in {1..200}; do
      echo '{"type": "his", "time": 0, "source": "192.0.2.'$i'", "hop_limit": 2}'
    done | msnip encode -o crowd.pcap)");
  const auto text = shell.run("msnip check crowd.pcap -o - -o all.json").out;
  CHECK_THAT(text, contains("and 188 more: host") && contains("190 more nodes"));
  CHECK(nlohmann::json::parse(shell.read("all.json")).at("findings").size() == 200);
}

}  // namespace msnip::cli
