#include "src/model/pim_joiner.hpp"

#include "tests/model/timeline.hpp"

namespace msnip {

TEST_CASE("a PIM neighbour joins at once, refreshes each minute, and prunes") {
  PimJoiner joiner(ip("192.0.2.9"), ip("192.0.2.1"));
  Timeline line(joiner);
  joiner.join(line.at(10s).context, ip("198.51.100.10"), ip("232.1.1.1"));
  joiner.leave(line.at(70s).context, ip("198.51.100.10"), ip("232.1.1.1"));
  const auto sent = line.at(130s).take<PimJoinPrune>();
  REQUIRE(sent.size() == 3);
  CHECK(sent[1].time == 60s);
  CHECK(sent[1].message.as<PimJoinPrune>()->holdtime == 210);
  CHECK(sent[1].message.as<PimJoinPrune>()->groups.begin()->joins.size() == 1);
  CHECK(sent[2].message.as<PimJoinPrune>()->groups.begin()->prunes.size() == 1);
  const auto hellos = line.take<PimHello>();
  CHECK(hellos.size() == 5);
  CHECK(hellos.at(0).message.as<PimHello>()->generation_id());
}

}  // namespace msnip
