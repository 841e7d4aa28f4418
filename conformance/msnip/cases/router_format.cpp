// The HISs that a router must take, and those that it must drop.

#include "conformance/msnip/cases/router_trial.hpp"

namespace msnip::active {
namespace {

Script expect_his_dropped(RouterTrial& t, Outgoing invalid) {
  t.join(t.group());
  co_await provided(t.expect_silence());
  t.solicit(std::move(invalid));
  co_await t.expect_silence();
  t.solicit();
  co_await provided(t.expect_transmit(t.group()));
}

Script his_with_bad_checksum(RouterTrial& t) {
  return expect_his_dropped(t, with_bad_checksum(t.datagram(t.his())));
}

Script his_without_router_alert(RouterTrial& t) {
  return expect_his_dropped(t, without_router_alert(t.datagram(t.his())));
}

Script his_cut_short(RouterTrial& t) {
  Outgoing cut = t.datagram(t.his());
  cut.payload.resize(4);
  seal(cut);
  return expect_his_dropped(t, std::move(cut));
}

Script his_with_reserved_bits(RouterTrial& t) {
  co_await t.given_receiver();
  His his = t.his();
  his.reserved = 0xff;
  t.solicit(t.datagram(his));
  co_await t.expect_transmit(t.group());
}

Script six_byte_his(RouterTrial& t) {
  co_await t.given_receiver();
  const Trial::Condition answered = [&] {
    return !t.sightings(RecordType::transmit, t.group()).empty();
  };
  co_await t.solicit_in_both_lengths(answered);
  co_await provided(t.expect_transmit(t.group()));
  if (!t.took_six_bytes()) {
    give_up("no answer; a snooping switch on the way drops an HIS of 6 bytes too (reading 7)");
  }
  t.expect_holdtime(RouterTrial::usual_holdtime - t.patience(), RouterTrial::usual_holdtime);
}

Script eight_byte_his(RouterTrial& t) {
  co_await t.given_receiver();
  t.solicit(t.datagram(t.his(), true));
  co_await t.expect_transmit(t.group());
}

}  // namespace

std::vector<Case> router_format_cases() {
  constexpr Rule::Sections his{.magma_06 = "8.1", .idmr_01 = "9.2"};
  constexpr std::string_view only_valid = "An answer to the valid HIS only";
  return {
      {"router.format.checksum", his, "An HIS with a wrong checksum, then a valid one", only_valid,
       his_with_bad_checksum},
      {"router.format.router-alert",
       {.magma_06 = "8"},
       "An HIS without Router Alert, then a valid one",
       only_valid,
       his_without_router_alert,
       revisions::requires_router_alert},
      {"router.format.truncated", his, "An HIS that ends before its holdtime, then a valid one",
       only_valid, his_cut_short},
      {"router.format.reserved", his, "An HIS with every reserved bit set", "TRANSMIT",
       his_with_reserved_bits},
      {"router.format.six-bytes", his, "An HIS of 6 bytes, as the draft draws it",
       "TRANSMIT, with its holdtime", six_byte_his, revisions::holdtime_layout},
      {"router.format.eight-bytes", his, "An HIS padded to 8 bytes (reading 7)", "TRANSMIT",
       eight_byte_his, revisions::holdtime_layout},
  };
}

}  // namespace msnip::active
