#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"

namespace msnip::cli {

TEST_CASE("decode filters by node, group and protocol") {
  const Shell shell;
  shell.encode("x.pcap", R"({"type": "his", "source": "192.0.2.10"}
    {"type": "report", "source": "192.0.2.1", "destination": "192.0.2.10", "records": [{"group": "232.1.1.1"}, {"group": "232.1.1.2"}]}
    {"type": "query", "source": "192.0.2.1"}
    {"type": "filter-report", "source": "192.0.2.20", "records": [{"group": "232.1.1.2"}]}
    {"type": "membership", "source": "fe80::20", "group": "ff3e::1"}
    {"type": "dwr", "source": "198.51.100.1", "dwr_type": "report", "items": [{"group": "239.1.1.1"}]}
    {"type": "pim-join-prune", "source": "192.0.2.2", "upstream": "192.0.2.3", "groups": [{"group": "232.1.1.1"}]})");
  const auto frames = [&](const std::string& flags) {
    return shell.output("msnip decode x.pcap " + flags + " | awk '{printf \"%s\", $1}'");
  };
  CHECK(frames("") == "1234567");
  CHECK(frames("--node 192.0.2.10") == "12");
  CHECK(frames("--node fe80::/64,198.51.100.1") == "56");
  CHECK(frames("--group 232.1.1.2") == "24");
  CHECK(frames("--group 232/8 --group ff3x::/32") == "2457");
  CHECK(frames("--group 239.1.1.1") == "6");
  CHECK(frames("--protocol IGMP,pim") == "347");
  CHECK(frames("--protocol igmp --node 192.0.2.1") == "3");
  CHECK_THAT(shell.run("msnip decode x.pcap --node 10.0.0.1").err, contains("fits the filters"));
  CHECK_THAT(shell.refusal("msnip decode x.pcap --group 10.0.0.1"), contains("is no group"));
  CHECK_THAT(shell.refusal("msnip decode x.pcap --protocol tcp"), contains("use one of"));
}

TEST_CASE("decode gives coded times as durations") {
  const Shell shell;
  // 0x8f is (0x0f | 0x10) << 3 = 248, and 0x8001 is (0x001 | 0x1000) << 3 = 32776.
  shell.encode("x.pcap", R"(
    {"type": "query", "source": "192.0.2.1", "max_response_code": 143, "interval_code": 143}
    {"type": "query", "source": "fe80::1", "max_response_code": 32769}
    {"type": "query", "source": "192.0.2.1", "max_response_code": 143, "filters": false}
    {"type": "dwr", "source": "198.51.100.1", "response_time": 150, "query_interval": 3})");
  const auto text = shell.output("msnip decode -v x.pcap");
  for (const auto* part : {"general, response 24.8 s, interval 248 s\n", "response 32.776 s\n",
                           "response 14.3 s\n", "response_time: 24.8 s (code 143)",
                           "response_time: 1.5 s (code 150)", "query_interval: 30 s (code 3)"}) {
    CHECK_THAT(text, contains(part));
  }
}

}  // namespace msnip::cli
