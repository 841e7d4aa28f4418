#include <set>

#include "src/model/dwr/interior_router.hpp"
#include "src/wire/groups.hpp"
#include "tests/dwr/bench.hpp"

namespace msnip::dwr_test {
namespace {

constexpr Peer querier{1};
constexpr Peer neighbour{51};

dwr::InteriorConfig interior_config() { return {{Peer{50}.address()}}; }

/// It has members of 239.1.0.1 and 239.1.0.2, and has said so.
struct Interior : Bench<dwr::InteriorRouter> {
  explicit Interior(const dwr::InteriorConfig& config = interior_config(), std::uint64_t seed = 1)
      : Bench(config, seed) {
    join("239.1.0.1");
    join("239.1.0.2");
    until(0s);
  }
  void join(std::string_view address) { router.join(context, ip(address)); }
  void leave(std::string_view address) { router.leave(context, ip(address)); }
};

TEST_CASE("An interior router answers once, at a random time within the response time") {
  std::set<Duration> times;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    Interior interior(interior_config(), seed);
    interior.hear(querier.query());
    const Sent reply = interior.one_until(1h);
    CHECK(reply.groups() == "239.1.0.1 239.1.0.2");
    CHECK(reply.datagram.destination == groups::dwr_reports);
    times.insert(reply.time);
  }
  CHECK(times.size() == 50);
  CHECK((*times.begin() > 0s && *times.begin() < 10s));
  CHECK((*times.rbegin() > 50s && *times.rbegin() <= 60s));
}

TEST_CASE("An interior router speaks its own format, and hears no other") {
  const auto [revision, format] =
      GENERATE(table<Revision, DwrFormat>({{Revision::dwr_00, DwrFormat::dwr_00},
                                           {Revision::dwr_01, DwrFormat::dwr_01},
                                           {Revision::dwr_02, DwrFormat::udp}}));
  auto config = interior_config();
  config.revision = revision;
  Interior interior(config);
  interior.hear(Peer{1, format == DwrFormat::udp ? DwrFormat::dwr_01 : DwrFormat::udp}.query());
  CHECK(interior.until(100s).empty());
  interior.hear(Peer{1, format}.query());
  CHECK(interior.one_until(160s).header().format == format);
}

TEST_CASE("A restricted Query gets only its groups, and leaves a general one waiting") {
  Interior interior;
  interior.hear(querier.query());
  interior.hear(querier.fast_query({group("239.1.0.2"), group("239.9.9.9")}));
  interior.hear(querier.fast_query({group("239.9.9.9")}));
  CHECK(interior.one_until(1s).groups() == "239.1.0.2");
  CHECK(interior.one_until(60s).groups() == "239.1.0.1 239.1.0.2");
}

TEST_CASE("Another router's Report suppresses a group, unless S is set") {
  const auto [heard, left] = GENERATE(table<Items, std::string>({
      {{group("239.1.0.1")}, "239.1.0.2"},
      {{group("239.1.0.1"), unknown(DwrItem::i_bit)}, "239.1.0.2"},
      {{group("239.1.0.1"), unknown(DwrItem::s_bit), group("239.1.0.2")}, "239.1.0.1"},
      {{unknown(DwrItem::s_bit), group("239.1.0.1")}, "239.1.0.1 239.1.0.2"},
      {{summary_mark, group("239.1.0.1")}, "239.1.0.1 239.1.0.2"},
  }));
  Interior interior;
  interior.hear(querier.query());
  interior.hear(neighbour.report(heard));
  CHECK(interior.one_until(60s).groups() == left);
}

TEST_CASE("A mask suppresses its whole block, for one Query") {
  Interior interior;
  interior.hear(querier.query());
  interior.hear(neighbour.report({group("239.1.0.0"), mask_24}));
  CHECK(interior.until(300s).empty());
  interior.hear(querier.query());
  CHECK(interior.one_until(360s).groups() == "239.1.0.1 239.1.0.2");
}

TEST_CASE("A Query is skipped as far as its S bits say") {
  Interior interior;
  interior.hear(querier.query({unknown(DwrItem::s_bit)}));
  CHECK(interior.until(100s).empty());
  interior.hear(
      querier.fast_query({group("239.1.0.1"), unknown(DwrItem::s_bit), group("239.1.0.2")}));
  CHECK(interior.one_until(101s).groups() == "239.1.0.2");
}

TEST_CASE("A new group is reported at once, unless another router is known to have it") {
  Interior interior;
  interior.join("ff0e::1");
  CHECK(interior.one_until(0s).groups() == "ff0e::1");

  interior.hear(neighbour.report({group("239.3.0.1")}));
  std::size_t reports = 1;
  SECTION("while the record lasts") {
    interior.until(599s);
    reports = 0;
  }
  SECTION("after RV query intervals") { interior.until(600s); }
  SECTION("after a Leave") { interior.hear(neighbour.leave({group("239.3.0.1")})); }
  SECTION("after the other Leave") { interior.hear(neighbour.weak_leave({group("239.3.0.1")})); }
  interior.join("239.3.0.1");
  CHECK(interior.until(600s).size() == reports);
}

TEST_CASE("A Leave is non-authoritative, and is left out after a suppressed Report") {
  Interior interior;
  interior.hear(querier.query());
  interior.hear(neighbour.report({group("239.1.0.1")}));
  interior.leave("239.1.0.1");
  interior.leave("239.1.0.2");
  const Sent leave = interior.one_until(60s);
  CHECK(leave.header().type == DwrType::non_authoritative_leave);
  CHECK(leave.groups() == "239.1.0.2");
}

TEST_CASE("A router that alone answers for its groups ignores Reports, and its Leave is final") {
  auto config = interior_config();
  config.authoritative = true;
  Interior interior(config);
  interior.hear(querier.query());
  interior.hear(neighbour.report({group("239.1.0.1")}));
  CHECK(interior.one_until(60s).groups() == "239.1.0.1 239.1.0.2");
  interior.leave("239.1.0.1");
  CHECK(interior.one_until(60s).header().type == DwrType::leave);
}

TEST_CASE("A unicast reply goes to the querier, or to an authenticated address") {
  Interior interior;
  interior.hear(querier.query({unicast}));
  interior.hear(neighbour.report({group("239.1.0.1"), group("239.1.0.2")}));
  CHECK(interior.one_until(60s).datagram.destination == querier.address());
  interior.hear(querier.query({unicast_to_collector}));
  CHECK(interior.one_until(120s).datagram.destination == groups::dwr_reports);
  interior.hear(Peer{.authenticated = true}.query({unicast_to_collector}));
  CHECK(interior.one_until(180s).datagram.destination == collector.address());
}

TEST_CASE("Masks are used only while the latest Query offers them") {
  Interior interior;
  for (const auto* address : {"239.1.0.0", "239.1.0.3", "239.1.0.4", "ff0e::2", "ff0e::3"}) {
    interior.join(address);
  }
  interior.until(0s);
  interior.hear(querier.query({mask_offer}));
  CHECK(interior.one_until(60s).groups() == "239.1.0.0/30 239.1.0.4 ff0e::2/127");
  interior.hear(querier.query());
  CHECK(interior.one_until(120s).content().entries.size() == 7);
}

TEST_CASE("A long Report is cut to the MTU") {
  Interior interior;
  for (std::uint32_t i = 0; i < 1000; ++i) {
    interior.router.join(interior.context, Address::v4(0xef020000 + i));
  }
  interior.until(0s);
  interior.hear(querier.query());
  std::size_t named = 0;
  for (const Sent& part : interior.until(60s)) {
    CHECK(part.datagram.payload.size() <= 1480);
    named += part.content().entries.size();
  }
  CHECK(named == 1002);
}

TEST_CASE("Floods fill an interior router only to its limits") {
  auto config = interior_config();
  config.max_groups = 1;
  Interior interior(config);
  for (int i = 0; i < 1000; ++i) interior.hear(querier.query());
  CHECK(interior.until(60s).size() == dwr::InteriorRouter::max_waiting_queries);

  interior.hear(neighbour.report({group("239.3.0.1"), group("239.3.0.2")}));
  interior.join("239.3.0.1");
  interior.join("239.3.0.2");
  CHECK(interior.one_until(60s).groups() == "239.3.0.2");
}

TEST_CASE("An interior router drops a wrong checksum, and takes a zero one") {
  Interior interior;
  Outgoing query = querier.query();
  query.payload[6] ^= 1U;
  interior.hear(query);
  CHECK(interior.until(60s).empty());
  query.payload[6] = query.payload[7] = 0;
  interior.hear(query);
  CHECK(interior.until(120s).size() == 1);
}

TEST_CASE("A stopped interior router is silent, and reports its groups when it is back") {
  Interior interior;
  interior.hear(querier.query());
  interior.router.stop(interior.context);
  interior.hear(querier.query());
  interior.leave("239.1.0.1");
  CHECK(interior.until(100s).empty());
  interior.router.start(interior.context);
  CHECK(interior.one_until(1h).groups() == "239.1.0.2");
}

}  // namespace
}  // namespace msnip::dwr_test
