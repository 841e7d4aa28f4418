#include "conformance/msnip/cases/suites.hpp"

#include "conformance/membership/cases/suites.hpp"

namespace msnip::active {

std::span<const Suite> suites() {
  static const std::vector all{router_suite(), host_suite(), member_suite(), querier_suite()};
  return all;
}

}  // namespace msnip::active
