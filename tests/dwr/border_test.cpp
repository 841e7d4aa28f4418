#include "src/model/dwr/border_router.hpp"
#include "src/wire/groups.hpp"
#include "tests/dwr/bench.hpp"

namespace msnip::dwr_test {
namespace {

constexpr Peer member{50};
constexpr Peer self{5};

dwr::BorderConfig border_config() { return {{self.address()}}; }

/// It has sent its first Query.
struct Border : Bench<dwr::BorderRouter> {
  explicit Border(const dwr::BorderConfig& config = border_config()) : Bench(config) { until(0s); }
  std::size_t groups_at(Duration time) {
    until(time);
    return router.groups().size();
  }
};

TEST_CASE("A border router starts as querier, and states its timers") {
  const auto [revision, format] =
      GENERATE(table<Revision, DwrFormat>({{Revision::dwr_00, DwrFormat::dwr_00},
                                           {Revision::dwr_01, DwrFormat::dwr_01},
                                           {Revision::dwr_05, DwrFormat::udp}}));
  auto config = border_config();
  config.revision = revision;
  Bench<dwr::BorderRouter> border(config);
  CHECK(border.one_until(299s).datagram.payload == Peer{5, format}.query().payload);
  CHECK(border.one_until(599s).time == 300s);
}

TEST_CASE("The lowest priority wins the election, and then the lowest address") {
  const auto [rival, wins] = GENERATE(table<Peer, bool>({{{.host = 4}, true},
                                                         {{.host = 6}, false},
                                                         {{.host = 6, .priority = 127}, true},
                                                         {{.host = 4, .priority = 129}, false}}));
  Border border;
  border.hear(rival.query());
  CHECK(border.router.is_querier() == !wins);
  CHECK(border.until(300s).empty() == wins);
}

TEST_CASE("A silent querier is given up by its own timers") {
  Border border;
  border.hear(Peer{.robustness = 3, .interval = 100s, .response = 10s}.query());
  CHECK(border.one_until(600s).time == 310s);
}

TEST_CASE("A group lasts RV intervals and two response times") {
  Border border;
  border.hear(member.report({group("239.1.0.1"), group("ff0e::1")}));
  CHECK(border.groups_at(719s) == 2);
  border.hear(member.report({group("ff0e::1")}));
  border.until(720s);
  CHECK(border.router.groups() == std::vector{prefix("ff0e::1/128")});
}

TEST_CASE("A border router ignores what the I bit covers") {
  Border border;
  border.hear(member.report({unknown(DwrItem::i_bit), group("239.1.0.1")}));
  border.hear(member.report(
      {group("239.1.0.2"), unknown(DwrItem::i_bit), group("239.1.0.3"), unknown(DwrItem::s_bit)}));
  border.hear(member.leave({group("239.1.0.3"), unknown(DwrItem::i_bit)}));
  border.hear(member.weak_leave({group("239.1.0.3"), unknown(DwrItem::i_bit)}));
  CHECK(border.until(10s).empty());
  CHECK(border.router.groups() == std::vector{prefix("239.1.0.3/32")});
}

TEST_CASE("An authoritative Leave removes its groups at once, if it is trusted") {
  auto config = border_config();
  config.trusts_leaves = GENERATE(true, false);
  Border border(config);
  border.hear(member.report({group("239.1.0.1"), group("239.1.0.2"), group("239.1.1.1")}));
  border.hear(member.leave({group("239.1.0.0"), mask_24}));
  CHECK(border.router.groups().size() == (config.trusts_leaves ? 1 : 3));
  CHECK(border.until(10s).size() == (config.trusts_leaves ? 0 : 2));
  CHECK(border.router.groups().size() == 1);
}

TEST_CASE("A mask with gaps adds the block around it, and removes nothing") {
  constexpr std::array<std::uint8_t, 4> gaps{255, 255, 0, 255};
  const Items items{group("239.1.0.1"), {.option = DwrOptionNumber::group_mask, .data = gaps}};
  Border border;
  border.hear(member.report(items));
  border.hear(member.leave(items));
  CHECK(border.router.groups() == std::vector{prefix("239.1.0.0/16")});
}

TEST_CASE("The querier asks about a doubted group RV times, or until it is reported") {
  Border border;
  const Items both{group("239.1.0.1"), group("239.1.0.2")};
  border.hear(member.report(both));
  border.hear(member.weak_leave(both));
  CHECK(border.one_until(500ms).datagram.payload == self.fast_query(both).payload);
  border.hear(Peer{51}.report({group("239.1.0.1")}));
  const Sent second = border.one_until(2099ms);
  CHECK(second.time == 1s);
  CHECK(second.groups() == "239.1.0.2");
  CHECK(border.router.groups().size() == 2);
  CHECK(border.until(2100ms).empty());
  CHECK(border.router.groups() == std::vector{prefix("239.1.0.1/32")});
}

TEST_CASE("A router that is not querier follows the querier's group Queries") {
  Border border;
  const Items one{group("239.1.0.1")};
  border.hear(Peer{1}.query());
  border.hear(member.report(one));
  border.hear(member.weak_leave(one));
  CHECK(border.until(10s).empty());
  border.hear(Peer{1}.fast_query(one));
  border.until(11s);
  border.hear(Peer{1}.fast_query(one));
  CHECK(border.groups_at(12099ms) == 1);
  CHECK(border.groups_at(12100ms) == 0);
}

TEST_CASE("Unicast replies are summarised after the response time, less what has left") {
  auto config = border_config();
  config.unicast_replies = config.offers_masks = true;
  Bench<dwr::BorderRouter> border(config);
  CHECK(border.one_until(0s).datagram.payload == self.query({mask_offer, unicast}).payload);
  border.hear(member.reply(self, {group("239.1.0.1"), group("239.1.0.2")}));
  border.hear(Peer{51}.reply(self, {group("239.2.0.0"), mask_24}));
  border.hear(Peer{51}.report({group("239.3.0.1")}));
  border.hear(member.leave({group("239.1.0.2")}));
  const Sent summary = border.one_until(299s);
  CHECK(summary.time == 60100ms);
  CHECK(summary.datagram.destination == groups::dwr_reports);
  CHECK(summary.content().summary_mark);
  CHECK(summary.groups() == "239.1.0.1 239.2.0.0/24");
  CHECK(border.one_until(599s).header().type == DwrType::query);
}

TEST_CASE("Floods fill a border router only to its limit") {
  auto config = border_config();
  config.max_groups = 2;
  Border border(config);
  const Items three{group("239.1.0.1"), group("239.1.0.2"), group("239.1.0.3")};
  border.hear(member.report(three));
  border.until(700s);
  border.hear(member.report(three));
  CHECK(border.groups_at(1000s) == 2);
  border.hear(member.weak_leave(three));
  CHECK(border.one_until(1000s).content().entries.size() == 2);
}

TEST_CASE("A restart forgets the groups and the querier") {
  Border border;
  border.hear(Peer{1}.query());
  border.hear(member.report({group("239.1.0.1")}));
  border.router.stop(border.context);
  CHECK_FALSE(border.router.next_deadline());
  border.router.start(border.context);
  CHECK(border.router.is_querier());
  CHECK(border.router.groups().empty());
}

TEST_CASE("A border router refuses what no Query can state") {
  auto config = border_config();
  std::string cause;
  SECTION("interval") {
    config.timers.query_interval = 125s;
    cause = "the query interval is 125 s, and must be a multiple of 10 s up to 2550 s";
  }
  SECTION("response") {
    config.timers.response = 300s;
    cause = "response times must be below the query interval of 300 s";
  }
  SECTION("revision") {
    config.revision = Revision::magma_06;
    cause = "magma-06 is no revision of DWR";
  }
  SECTION("address") {
    config.address = ip("2001:db8::1");
    cause = "2001:db8::1 is not an IPv4 unicast address";
  }
  CHECK_THROWS_WITH(dwr::BorderRouter(config), cause);
}

}  // namespace
}  // namespace msnip::dwr_test
