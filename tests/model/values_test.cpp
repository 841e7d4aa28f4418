#include "tests/model/timeline.hpp"

namespace msnip {

TEST_CASE("ranges of the same groups are equal, however they are written") {
  CHECK(range_of({"232.128/9", "232.0/9", "232.1/16"}) == range_of({"232/8"}));
  CHECK(range_of({"233/8", "234/8"}).prefixes().size() == 2);
  CHECK(range_of({"232/8", "239/8"}).contains(range_of({"232.1/16"})));
  CHECK_FALSE(range_of({"232.1/16"}).contains(range_of({"232/8"})));
  CHECK(GroupRange::ssm(Family::ipv6).contains(ip("ff35::8000:1")));
  CHECK_FALSE(GroupRange::ssm(Family::ipv6).contains(ip("ff35:40::1")));
}

TEST_CASE("the random numbers are SplitMix64's, and keep to their bounds") {
  Random random(0);
  CHECK(random.next() == 0xe220a8397b1dcdaf);
  CHECK(random.next() == 0x6e789e6aa1b965f4);
  CHECK(random.between(3s, 3s) == 3s);
  CHECK(random.chance(1));
  CHECK_FALSE(random.chance(0));
}

}  // namespace msnip
