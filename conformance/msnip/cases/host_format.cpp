// The Reports that a host must take, and those that it must drop.

#include "conformance/msnip/cases/host_trial.hpp"

namespace msnip::active {
namespace {

Script expect_report_dropped(HostTrial& t, Outgoing invalid) {
  co_await t.given_hold();
  t.send(std::move(invalid));
  co_await t.expect_no_data();
  t.transmit();
  co_await provided(t.expect_start());
}

Script report_with_bad_checksum(HostTrial& t) {
  return expect_report_dropped(t, with_bad_checksum(t.datagram(RecordType::transmit)));
}

Script report_without_router_alert(HostTrial& t) {
  return expect_report_dropped(t, without_router_alert(t.datagram(RecordType::transmit)));
}

Script report_with_reserved_bits(HostTrial& t) {
  co_await t.given_hold();
  auto records = t.records(RecordType::transmit);
  for (Record& record : records) record.reserved = 0xff'ffff;
  const Report report{.reserved = 0xffff, .records = records};
  t.send(t.datagram(report));
  co_await t.expect_start();
}

}  // namespace

std::vector<Case> host_format_cases() {
  constexpr Rule::Sections report{.magma_06 = "8.2", .idmr_01 = "9.3"};
  constexpr std::string_view only_valid = "Data starts with the valid one";
  return {
      {"host.format.checksum", report, "A TRANSMIT with a wrong checksum, then a valid one",
       only_valid, report_with_bad_checksum},
      {"host.format.router-alert",
       {.magma_06 = "8"},
       "A TRANSMIT without Router Alert, then a valid one",
       only_valid,
       report_without_router_alert,
       revisions::requires_router_alert},
      {"host.format.reserved", report, "A TRANSMIT with every reserved bit set", "Data starts",
       report_with_reserved_bits},
  };
}

}  // namespace msnip::active
