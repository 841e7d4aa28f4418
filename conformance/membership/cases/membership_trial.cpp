#include "conformance/membership/cases/membership_trial.hpp"

#include <algorithm>
#include <span>

#include "src/model/data_packet.hpp"
#include "src/wire/filter_names.hpp"
#include "src/wire/time_codes.hpp"

namespace msnip::active {

Case only_in(Family family, Case test) {
  test.family = family;
  return test;
}

Case run_as(Case::Kind kind, Case test) {
  test.kind = kind;
  return test;
}

Case slow(Case test) {
  test.slow = true;
  return test;
}

void MembershipTrial::require(bool met, std::string_view why_not) {
  if (!met) throw Conclusion{Outcome::not_applicable, std::string(why_not)};
}

void MembershipTrial::require(MembershipVersion least) const {
  require(version() >= least, fmt::format("the device speaks {}", name_of(version())));
}

std::vector<Address> MembershipTrial::sources(std::string_view letters) const {
  const Address first = plan.family() == Family::ipv4 ? Address::v4(0xc6336401)
                                                      : Address::v6(0x2001'0db8'0077'0000, 1);
  std::vector<Address> all;
  for (const char letter : letters) {
    all.push_back(address_after(first, static_cast<std::uint64_t>(letter - 'a')));
  }
  return all;
}

MembershipQuery MembershipTrial::query_body(MembershipVersion of, Duration response) const {
  MembershipQuery query{.group = plan.neighbor(0).masked(0),
                        .filters = of == MembershipVersion::igmpv3};
  if (of != MembershipVersion::igmpv1) {
    query.max_response_code = response_time_code(plan.family(), query.filters).code(response);
  }
  query.flags = static_cast<std::uint8_t>(QueryTimers{}.robustness);
  query.interval_code = static_cast<std::uint8_t>(query_interval_code.code(QueryTimers{}.interval));
  return query;
}

Outgoing MembershipTrial::datagram(const Body& body, std::size_t neighbor) const {
  return encode({body}, envelope(body, plan.neighbor(neighbor)));
}

Outgoing MembershipTrial::report_of(const GroupRecord& record, MembershipVersion of) const {
  using enum GroupMessage::Kind;
  if (of == MembershipVersion::igmpv3) {
    const std::vector<FilterRecord> records{{record.type, record.group, record.sources}};
    return datagram(FilterReport{.records = records}, 1);
  }
  const auto kind = of == MembershipVersion::igmpv1 ? igmpv1_report : report;
  return datagram(GroupMessage{record.type == FilterType::to_include ? leave : kind, record.group},
                  1);
}

std::string record_text(const GroupRecord& record) {
  constexpr std::size_t most = 4;
  const auto named = std::span(record.sources).first(std::min(most, record.sources.size()));
  return fmt::format("{}({}{})", name(record.type), fmt::join(named, ", "),
                     named.size() < record.sources.size() ? ", ..." : "");
}

Outgoing sent_from(const Address& source, Outgoing datagram) {
  datagram.source = source;
  seal(datagram);
  return datagram;
}

Outgoing sent_to(const Address& destination, Outgoing datagram) {
  datagram.destination = destination;
  seal(datagram);
  return datagram;
}

Outgoing longer_by(std::ptrdiff_t bytes, Outgoing datagram) {
  datagram.payload.resize(static_cast<std::size_t>(std::ssize(datagram.payload) + bytes), 0x5a);
  seal(datagram);
  return datagram;
}

Outgoing routed(Outgoing datagram) {
  datagram.hop_limit = 64;
  return datagram;
}

}  // namespace msnip::active
