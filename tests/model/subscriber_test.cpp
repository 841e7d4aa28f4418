#include "src/model/pim_joiner.hpp"
#include "src/model/receiver.hpp"
#include "tests/model/timeline.hpp"

namespace msnip {

TEST_CASE("a receiver repeats each change, and answers the Queries that concern it") {
  const Address source = ip("192.0.2.10");
  const Address group = ip("232.1.1.1");
  Receiver receiver(ip("192.0.2.20"), 3);
  Timeline line(receiver);
  const auto types_until = [&](Duration time) {
    std::vector<FilterType> types;
    for (const auto& sent : line.at(time).take<FilterReport>()) {
      for (const auto& record : sent.message.as<FilterReport>()->records)
        types.push_back(record.type);
    }
    return types;
  };
  const auto ask = [&](const Address& about, const std::vector<Address>& sources) {
    line.hear(MembershipQuery{.max_response_code = 10, .group = about, .sources = sources},
              ip("192.0.2.1"));
  };
  using enum FilterType;

  receiver.join(line.context, source, group);
  CHECK(types_until(2s) == std::vector(3, allow));
  ask(group, {ip("192.0.2.11")});
  ask(ip("232.1.1.2"), {});
  CHECK(types_until(3s).empty());
  ask(group, {source});
  CHECK(types_until(4s) == std::vector{is_include});
  receiver.leave(line.context, source, group);
  ask({}, {});
  CHECK(types_until(6s) == std::vector(3, block));

  receiver.join(line.context, {}, group);
  CHECK(types_until(8s) == std::vector(3, to_exclude));
  ask({}, {});
  CHECK(types_until(9s) == std::vector{is_exclude});
  ask(group, {source});
  CHECK(types_until(10s) == std::vector{is_include});
  receiver.stop(line.context);
  CHECK(types_until(20s) == std::vector{to_include});
}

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
