#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip {

TEST_CASE("addresses keep their text, family and order") {
  CHECK(ip("192.0.2.1").to_string() == "192.0.2.1");
  CHECK(ip("ff3e::8000:1").to_string() == "ff3e::8000:1");
  CHECK(ip("192.0.2.1") == Address::v4(0xc0000201));
  CHECK(ip("192.0.2.9") < ip("192.0.2.10"));
  CHECK(ip("::") != ip("0.0.0.0"));
  CHECK_FALSE(Address::parse("192.0.2"));
}

TEST_CASE("addresses know their scope") {
  CHECK(ip("239.255.255.255").is_multicast());
  CHECK_FALSE(ip("240.0.0.0").is_multicast());
  CHECK_FALSE(ip("e000::").is_multicast());
  CHECK(ip("febf::1").is_link_local());
  CHECK_FALSE(ip("fec0::1").is_link_local());
}

TEST_CASE("a prefix is always valid") {
  CHECK(prefix("232/8").to_string() == "232.0.0.0/8");
  CHECK(prefix("232.1.2.3/16") == prefix("232.1/16"));
  CHECK(prefix("ff3e::/96").contains(ip("ff3e::8000:1")));
  CHECK_FALSE(prefix("ff3e::/97").contains(ip("ff3e::8000:1")));
  CHECK_FALSE(prefix("0/0").contains(ip("::1")));
  CHECK_FALSE(prefix("224/3").is_multicast());
  for (const auto* bad : {"232/33", "232", "232/", "232/8x", "/8"}) CHECK_FALSE(Prefix::parse(bad));
}

}  // namespace msnip
