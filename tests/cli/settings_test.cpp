#include "cli/settings.hpp"

#include "cli/command_line.hpp"
#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::cli {
namespace {

Profile from_text(std::string_view text) { return read_profile(TextFile("lab.toml", text)); }

Profile from_flags(std::vector<std::string> words) {
  const Command command{.options = codec_options() + judging_options() + capture_options()};
  return read_settings(*parse_arguments(command, std::move(words)));
}

std::string as_utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
  }
  return bytes;
}

}  // namespace

TEST_CASE("a profile reaches every setting") {
  const auto [settings, capture] = from_text(R"(
    version = 1
    draft = ["idmr-01", "dwr-00"]
    igmp-his = 0x40
    dwr-port = "6440"
    ring = false
    join = true
    join-links = ["eth0 + eth0, VLAN 10", "a+b+c"]
    select = "msg.*"
    ignore = ["msg.length", "msg.source"]
    strict = true
    range = ["232/8", "ff3e::/32"]
    proxy = "192.0.2.7"
    all-links = true
    robustness = 3
    his-interval = "2m"
    map-interval = 30
    startup-interval = "250ms"
    report-interval = 0.5
    dwr-robustness = 4
    dwr-query-interval = "1h"
    dwr-round-trip = "80 ms"
    tolerance = 0
    tolerance-percent = 2.5
    holdtime-rounding = "2s"
    reaction-time = "1.5s"
    [[waiver]]
    rule = "msg.source"
    device = "fe80::1"
    reason = "ticket 7")");
  REQUIRE(settings.waivers.size() == 1);
  CHECK(settings.waivers[0].rule == "msg.source");
  CHECK(settings.waivers[0].device == ip("fe80::1"));
  CHECK(settings.waivers[0].reason == "ticket 7");
  CHECK(capture.join == true);
  CHECK(capture.same_links ==
        std::vector<std::vector<std::string>>{{"eth0", "eth0, VLAN 10"}, {"a", "b", "c"}});
  CHECK(settings.revisions == (Revisions(Revision::idmr_01) | Revision::dwr_00));
  CHECK(settings.code_points == CodePoints{.igmp_his = 0x40, .dwr_port = 6440});
  CHECK(capture.ring == false);
  CHECK(settings.select == std::vector<std::string>{"msg.*"});
  CHECK(settings.ignore == std::vector<std::string>{"msg.length", "msg.source"});
  CHECK(settings.strict);
  CHECK(settings.managed_range == GroupRange({prefix("232.0.0.0/8"), prefix("ff3e::/32")}));
  CHECK(settings.proxies == std::vector{ip("192.0.2.7")});
  CHECK(settings.all_links);
  CHECK(settings.robustness == 3U);
  CHECK(settings.his_interval == 120s);
  CHECK(settings.map_interval == 30s);
  CHECK(settings.startup_interval == 250ms);
  CHECK(settings.report_interval == 500ms);
  CHECK(settings.dwr_robustness == 4U);
  CHECK(settings.dwr_query_interval == 1h);
  CHECK(settings.dwr_round_trip == 80ms);
  CHECK(settings.tolerance.minimum == 0s);
  CHECK(settings.tolerance.percent == 2.5);
  CHECK(settings.tolerance.rounding == 2s);
  CHECK(settings.tolerance.reaction == 1500ms);
}

TEST_CASE("flags win over a profile, wherever they stand") {
  const Shell shell;
  shell.write("lab.toml", "robustness = 3\nstrict = true\nproxy = '10.0.0.1'\nhis-interval = 9");
  const auto path = shell.output("echo -n $PWD/lab.toml");
  const auto settings = from_flags({"--robustness=5", "--no-strict", "--proxy", "10.0.0.2,10.0.0.3",
                                    "--profile", path, "--proxy", "10.0.0.4"})
                            .settings;
  CHECK(settings.robustness == 5U);
  CHECK_FALSE(settings.strict);
  CHECK(settings.proxies == std::vector{ip("10.0.0.2"), ip("10.0.0.3"), ip("10.0.0.4")});
  CHECK(settings.his_interval == 9s);
  CHECK(from_flags({"--no-ring", "--ring"}).capture.ring == true);
  CHECK_FALSE(from_flags({}).capture.ring.has_value());
}

TEST_CASE("protocols are named one by one, or all at once") {
  using enum Protocol;
  CHECK(from_flags({}).settings.protocols == std::vector{Protocol::msnip, dwr});
  CHECK(from_flags({"--protocol", "IGMP,mld"}).settings.protocols == std::vector{igmp, mld});
  CHECK(from_text("protocol = ['all', 'dwr']").settings.protocols ==
        std::vector{Protocol::msnip, dwr, igmp, mld});
  CHECK_THROWS_WITH(from_flags({"--protocol", "pim"}), contains("all, msnip, dwr, igmp, mld"));
}

TEST_CASE("a draft and a range are taken as people write them") {
  const auto [text, revision] = GENERATE(table<std::string, Revision>({
      {"06", Revision::magma_06},
      {"-03", Revision::magma_03},
      {"6", Revision::magma_06},
      {"MAGMA-01", Revision::magma_01},
      {"draft-ietf-idmr-msnip-01.txt", Revision::idmr_01},
      {"draft-ietf-idmr-membership-reports-05", Revision::dwr_05},
  }));
  CHECK(from_flags({"--draft=" + text}).settings.revisions == pin(revisions::all, revision));
  CHECK_THROWS_WITH(from_flags({"--draft", "01"}), contains("could be idmr-01 or magma-01"));
  CHECK_THROWS_WITH(from_flags({"--draft", "07"}), contains("unknown revision"));
  CHECK(from_flags({"--range", "FF3x::/32"}).settings.managed_range ==
        GroupRange::ssm(Family::ipv6));
}

TEST_CASE("a profile is read however it was saved") {
  const std::u16string text = u"\ufeff# caf\u00e9 \u20ac \U0001f600\r\nrobustness = 7\r\n";
  for (const auto& bytes :
       {std::string("\xef\xbb\xbfrobustness = 7\r\n"), as_utf16(text, false), as_utf16(text, true),
        as_utf16(text.substr(1), false), std::string("robustness = 7.0 # caf\xe9")}) {
    CHECK(from_text(bytes).settings.robustness == 7U);
  }
  const auto wide = as_utf16(text, false);
  CHECK(TextFile("", wide).line() == "# caf\xc3\xa9 \xe2\x82\xac \xf0\x9f\x98\x80");
}

TEST_CASE("a mistake in a profile gets its line, its key and the nearest name") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"\nrobustnes = 2", R"(lab.toml:2: unknown key "robustnes"; did you mean "robustness"?)"},
      {"his_interval = 2", R"(did you mean "his-interval"?)"},
      {"draft = 'magma06'",
       R"(lab.toml:1: draft: unknown revision "magma06"; did you mean "magma-06")"},
      {"draft = ['idmr-01', 'magma-06']", "at most one revision"},
      {"ignore = [\n'msg.*',\n'msg.chksum']",
       R"(lab.toml:3: ignore: no rule matches "msg.chksum"; did you mean "msg.checksum"?)"},
      {"[[waiver]]\nrule = 'msg.source'\ndevice = '::1'", R"(the key "reason" is missing)"},
      {"waiver = {rule = 'msg.*', device = '::1', reason = 'x'}", "takes no pattern"},
      {"waiver = {rule = 'msg.sourc', device = '::1', reason = 'x'}", "did you mean"},
      {"waiver = {rule = 'msg.source', device = '::1', reason = ' '}", "say why"},
      {"join-links = 'eth0'", "name two links"},
      {"protocol = []", "name at least one"},
      {"ignore = '*'", "leaves no rule"},
      {"his-interval = '0s'", "his-interval: expected a duration above zero"},
      {"tolerance = -1", "tolerance: expected a duration"},
      {"tolerance = nan", "tolerance: expected a duration"},
      {"robustness = 0", "from 1 to 255, found 0"},
      {"strict = 'no'", R"(expected true or false, found "no")"},
      {"range = '10.0.0.0/8'", "not a multicast range"},
      {"proxy = '232.1.1.1'", "not the address of a node"},
      {"igmp-his = 256", "from 1 to 255"},
      {"igmp-his = 0x25", "igmp-his: 37 (0x25) is also igmp-report"},
      {"igmp-map = 0x24", "is also igmp-his"},
      {"icmpv6-his = 143", "assigned to another message"},
      {"range-option = 3", "is also operation-option"},
      {"novelty = 1\nversion = 2", "lab.toml:2: version: 2 needs a newer msnip"},
      {"\n\ntolerance = 250ms", R"(lab.toml:3: not TOML at "tolerance = 250ms")"},
      {std::string(100, '.'), "too many parts"},
      {std::string("a = 1\0", 6), "not a text file"},
  }));
  CHECK_THROWS_WITH(from_text(text), contains(message));
}

TEST_CASE("a profile has a limit on its size") {
  CHECK_THROWS_WITH(from_text(std::string(5 << 20, '#')), contains("limit of 4 MiB"));
}

TEST_CASE("the numbers in magma-00's table can be set, though one is the Range Map's") {
  const auto profile = from_flags({"--igmp-his", "0x23", "--igmp-report", "0x24"});
  CHECK(profile.settings.code_points.igmp_his == 0x23);
}

}  // namespace msnip::cli
