#include <fmt/format.h>

#include "cli/input/json.hpp"
#include "cli/messages/json_lines.hpp"
#include "src/wire/text.hpp"
#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"

namespace msnip::cli {
namespace {

Outgoing datagram_of(std::string_view line) { return craft(parse_json(line, "in:1")).datagram; }

std::string line_of(const Outgoing& datagram) {
  return json_line({datagram.view()}, *decode(datagram.view()), {}, "");
}

/// Something of every type, with each key at an unusual value.
const std::vector<std::string> crafted_lines{
    R"("type": "his", "holdtime": 7, "genid": 9, "reserved": 1)",
    R"("type": "his", "trailing": "0000", "checksum": 4660)",
    R"("type": "report", "destination": "192.0.2.9", "holdtime": 5, "reserved": 2, "count": 3, "records": [{"type": 9, "group": "10.0.0.1", "reserved": 3}])",
    R"("type": "report", "destination": "192.0.2.9", "holdtime": null, "records": [{"type": "hold", "group": "232.1.1.1"}])",
    R"("type": "range-map", "holdtime": 70000, "ranges": [{"prefix": "232.0.0.1", "mask_length": 40, "reserved": 1}])",
    R"("type": "advertisement", "format": "draft", "interval": 9, "unused": 1, "options": [{"kind": "robustness", "value": 3}, {"kind": "operation", "data": "ff"}, {"kind": "other", "type": 99}])",
    R"("type": "advertisement", "query_interval": 125, "robustness": 2, "options": [{"kind": "ssm-range", "ranges": [{"prefix": "232.0.0.0", "mask_length": 8}]}])",
    R"("type": "advertisement", "format": "draft", "options": [{"kind": "ssm-range", "fixed_ranges": [{"prefix": "232.0.0.0", "mask_length": 8}]}])",
    R"("type": "solicitation", "format": "draft", "reserved": 1)",
    R"("type": "termination", "format": "rfc4286", "reserved": 1)",
    R"("type": "dwr", "format": "udp", "dwr_type": "query", "source_port": 7, "reserved": 1, "response_time": 600, "query_interval": 3, "robustness": 4, "query_reserved": 5, "priority": 6, "items": [{"option": "group-mask", "flags": 2, "data": "ffffff00"}, {"group": "239.1.1.1"}])",
    R"("type": "dwr", "format": "dwr-01", "dwr_type": "leave", "items": [{"group": "ff1e::1"}])",
    R"("type": "dwr", "format": "dwr-00", "dwr_type": "query", "response_time": 600, "items": [])",
    R"("type": "query", "group": "232.1.1.1", "max_response_code": 10, "filters": true, "flags": 2, "interval_code": 125, "sources": ["192.0.2.9"])",
    R"("type": "membership", "kind": "leave", "group": "239.1.1.1")",
    R"("type": "filter-report", "records": [{"type": "allow", "group": "232.1.1.1", "sources": ["192.0.2.9"], "auxiliary": "01020304"}])",
    R"("type": "pim-hello", "options": [{"type": 1, "data": "0069"}])",
    R"("type": "pim-join-prune", "upstream": "192.0.2.2", "holdtime": 210, "groups": [{"group": "232.1.1.1", "flags": 1, "mask_length": 24, "joins": [{"address": "192.0.2.9", "flags": 7}], "prunes": []}])",
    R"("type": "pim", "pim_type": 37, "trailing": "0102")",
    R"("type": "nd-advertisement", "code": 1, "current_hop_limit": 64, "flags": 8, "lifetime": 9, "reachable_time": 1, "retransmit_time": 2, "options": [{"kind": "operation", "length": 0}])",
};

std::string whole_line(const std::string& keys) {
  const bool ipv6 = keys.find("nd-adv") != std::string::npos;
  return fmt::format(R"({{"source": "{}", {}}})", ipv6 ? "fe80::1" : "192.0.2.1", keys);
}

}  // namespace

TEST_CASE("a short line gives the bytes of a correct message") {
  const auto his = datagram_of(R"({"type": "his", "source": "192.0.2.10"})");
  CHECK(hex(his.payload) == "2400db860079");
  CHECK(his.destination.to_string() == "224.0.0.22");
  CHECK(his.hop_limit == 1);
  CHECK(his.router_alert);
}

TEST_CASE("every key comes back from the wire") {
  for (const auto& keys : crafted_lines) {
    auto own = keys.substr(keys.find(", ") + 2);
    if (own.starts_with(R"("destination")")) own.erase(0, own.find(", ") + 2);
    const auto line = line_of(datagram_of(whole_line(keys)));
    CHECK_THAT(line, contains(keys.substr(0, keys.find(", "))));
    // Keys that a line leaves to their defaults come between these two parts.
    const auto list = std::min(own.find(R"("options")"), own.size());
    CHECK_THAT(line, contains(own.substr(0, list)) && contains(own.substr(list)));
  }
}

TEST_CASE("any damage to a message survives decoding and encoding") {
  for (const auto& keys : crafted_lines) {
    const auto whole = datagram_of(whole_line(keys));
    for (std::size_t at = 0; at < whole.payload.size(); ++at) {
      auto shortened = whole;
      shortened.payload.resize(at);
      auto changed = whole;
      changed.payload[at] ^= at % 2 == 0 ? std::uint8_t{0x01} : std::uint8_t{0x83};
      for (const auto& damaged : {shortened, changed}) {
        if (classify(damaged.view()) == Protocol::other) continue;
        const auto line = line_of(damaged);
        INFO(line);
        const auto again = datagram_of(line);
        CHECK(hex(again.payload) == hex(damaged.payload));
        CHECK(Envelope(again) == Envelope(damaged));
      }
    }
  }
}

TEST_CASE("an edited line gets a right checksum, unless it asks for a bad one") {
  const Shell shell;
  shell.encode("a.pcap", R"({"type": "his", "source": "fe80::1"})");
  const auto edited = [&](const std::string& keys) {
    return shell.output(R"(msnip decode -f json a.pcap | sed 's/"holdtime": 121/)" + keys +
                        "/' | msnip encode -o - | msnip decode -");
  };
  CHECK(edited(R"("holdtime": 55)").ends_with("HIS: holdtime 55 s\n"));
  CHECK(edited(R"("checksum": "bad")").ends_with("[bad checksum]\n"));
}

TEST_CASE("links, stamps, senders, cuts and fragments survive a capture") {
  const Shell shell;
  std::string records = R"({"group": "ff3e::1"})";
  for (int i = 1; i < 255; ++i) records += R"(, {"group": "ff3e::1"})";
  shell.encode("a.pcap", R"(
    {"type": "his", "source": "192.0.2.10", "time": 4000000000.000001, "mac": "02:00:00:00:00:07"}
    {"type": "his", "source": "192.0.2.10", "link": 1, "authenticated": true}
    {"type": "his", "source": "192.0.2.10", "raw": "2400db86", "missing": 2}
    {"type": "report", "source": "fe80::1", "destination": "fe80::2", "records": [)" +
                             records + "]}");
  const auto first = shell.output("msnip decode -f json a.pcap | tee a.jsonl");
  CHECK(occurrences(first, "\n") == 4);
  CHECK(occurrences(first, R"("group": "ff3e::1")") == 255);
  CHECK_THAT(first, contains(R"("time": 4000000001.000001, "link": 1)") &&
                        contains(R"("mac": "02:00:00:00:00:07")") &&
                        contains(R"("authenticated": true)") && contains("cut by the capture"));
  CHECK(shell.output("msnip encode a.jsonl -o - | msnip decode -f json -") == first);
}

TEST_CASE("a bad line is named, and those before it are kept") {
  const Shell shell;
  const auto [keys, message] = GENERATE(table<std::string, std::string>({
      {R"("type": "his", "holdtme": 1)", R"(unknown key "holdtme"; did you mean "holdtime"?)"},
      {R"("type": "his", "holdtime": 65536)", "holdtime: expected a whole number from 0 to 65535"},
      {R"("type": "hiss")", R"(type: unknown value "hiss"; did you mean "his"?)"},
      {R"("type": "report")", R"(the key "destination" is missing)"},
      {R"("type": "his", "destination": "ff02::16")", "the source and the destination are of"},
      {R"("type": "filter-report", "records": [{"group": "ff3e::1"}])",
       "group: ff3e::1 is of the wrong IP family"},
      {R"("type": "his", "raw": "240")", "raw: expected pairs of hexadecimal digits"},
      {R"("type": "his", "type": "his")", R"(the key "type" appears twice)"},
      {R"("schema": 2)", "schema: 2 needs a newer msnip"},
      {R"("type": )", "not one JSON object on one line"},
      {R"("type": )" + std::string(1000, '['), "values are nested too deeply"},
  }));
  shell.write("in", whole_line(R"("type": "his")") + "\r\n\r\n" + whole_line(keys));
  CHECK_THAT(shell.refusal("msnip encode in -o out"), contains("in:3: " + message));
  CHECK(occurrences(shell.output("msnip decode out"), "HIS") == 1);
}

TEST_CASE("padding among discovery options is a field") {
  const Shell shell;
  shell.encode("a.pcap", whole_line(R"("type": "advertisement", "options": )"
                                    R"([{"padding": "0000", "kind": "operation"}])"));
  CHECK_THAT(shell.output("msnip decode --format json a.pcap"),
             contains(R"({"padding": "0000", "kind": "operation"})"));
}

TEST_CASE("a short DWR Query states the default timers, in its format's units") {
  const Shell shell;
  const auto [keys, timers] = GENERATE(table<std::string, std::string>({
      {R"("format": "udp")",
       R"("response_time": 6000, "query_interval": 30, "robustness": 2, "priority": 128,)"},
      {R"("robustness": 0)", R"("query_interval": 30, "robustness": 0,)"},
      {R"("items": [{"group": "239.1.1.1"}])", R"("response_time": 100,)"},
      {R"("format": "dwr-00")", R"("response_time": 600,)"},
      {R"("format": "dwr-00", "dwr_type": "report")", R"("response_time": 0,)"},
  }));
  shell.encode("a.pcap", whole_line(R"("type": "dwr", )" + keys));
  CHECK_THAT(shell.output("msnip decode --format json a.pcap"), contains(timers));
}

TEST_CASE("each kind of line ending ends one line") {
  const Shell shell;
  const std::string end = GENERATE("\n", "\r\n", "\r");
  shell.write("in", whole_line(R"("type": "his")") + end + end + whole_line(R"("schema": 2)"));
  CHECK_THAT(shell.refusal("msnip encode in -o out"), contains("in:3: schema"));
}

TEST_CASE("decode shows offsets, and takes a revision and code points") {
  const Shell shell;
  shell.encode("a.pcap --igmp-his 0x40", R"({"type": "his", "source": "192.0.2.10", "genid": 7})");
  CHECK(shell.output("msnip decode a.pcap").empty());
  CHECK_THAT(shell.output("msnip decode -v --igmp-his 0x40 a.pcap"),
             contains(" 4  holdtime: 121 s\n") && contains(" 6  genid: 0x0007\n"));
  shell.write("lab.toml", "igmp-his = 0x40\ndraft = 'magma-06'\nstrict = true");
  CHECK_THAT(shell.output("msnip decode -v --profile lab.toml a.pcap"),
             contains(" 6  trailing: 0007\n"));
}

TEST_CASE("decode goes on after a file that it cannot read") {
  const Shell shell;
  shell.encode("a.pcap", R"({"type": "his", "source": "192.0.2.10"})");
  const auto ran = shell.run("msnip decode missing a.pcap");
  CHECK(ran.code == 2);
  CHECK(ran.out.starts_with("a.pcap:"));
}

}  // namespace msnip::cli
