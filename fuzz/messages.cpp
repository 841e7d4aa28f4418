#include "fuzz/messages.hpp"

#include <array>

#include "msnip/wire/codec.hpp"
#include "src/wire/groups.hpp"

namespace msnip::fuzz {
namespace {

/// Draws one datagram. Each kind is encoded where it is drawn, while the lists that it views last.
class Draft {
 public:
  Draft(Tape& tape, const CodePoints& code_points)
      : tape_(tape),
        code_points_(code_points),
        family_(tape.u8() % 4 == 3 ? Family::ipv6 : Family::ipv4),
        source_(tape.node(family_)) {}

  Outgoing any() {
    static constexpr std::array kinds{&Draft::his,           &Draft::report,
                                      &Draft::data,          &Draft::range_map,
                                      &Draft::advertisement, &Draft::solicitation,
                                      &Draft::termination,   &Draft::nd_advertisement,
                                      &Draft::query,         &Draft::group_message,
                                      &Draft::filter_report, &Draft::hello,
                                      &Draft::join_prune,    &Draft::dwr};
    return (this->*tape_.pick(kinds))();
  }

 private:
  Outgoing send(const Body& body, const Address& peer = {}) {
    return encode({body}, envelope(body, source_, peer), code_points_);
  }

  template <class Draw>
  auto some(Draw draw) {
    std::vector<decltype(draw())> items(tape_.u8() % 4);
    for (auto& item : items) item = draw();
    return items;
  }

  std::vector<Address> sources() {
    return some([&] { return tape_.node(family_); });
  }
  std::uint16_t holdtime() {
    return tape_.pick(std::to_array<std::uint16_t>({121, 0, 1, 3, 21, 61, 119, 120, 181, 65535}));
  }
  std::uint8_t robustness() { return tape_.pick(std::to_array<std::uint8_t>({2, 0, 1, 3, 7})); }
  DiscoveryFormat format() {
    const bool draft = tape_.flag() && family_ == Family::ipv4;
    return draft ? DiscoveryFormat::draft : DiscoveryFormat::rfc4286;
  }
  Range range() {
    const auto length = tape_.pick(std::to_array<std::uint8_t>({8, 16, 4, 24, 32, 0, 33}));
    return {tape_.group(Family::ipv4).masked(length), length};
  }
  /// Whether to use the GenID layout, which only IPv4 has.
  bool old_layout() { return tape_.flag() && family_ == Family::ipv4; }

  Outgoing his() {
    His message{.holdtime = holdtime()};
    if (old_layout()) message.genid = tape_.u8() % 4;
    return send(message);
  }

  Outgoing report() {
    const auto records = some([&] {
      return Record{tape_.flag() ? RecordType::hold : RecordType::transmit, tape_.group(family_)};
    });
    Report message{.records = records};
    if (!old_layout()) message.holdtime = holdtime();
    return send(message, tape_.node(family_));
  }

  Outgoing data() {
    return {{source_, tape_.group(family_), ip_protocol::udp, 64},
            {0, 9, 0, 9, 0, 8, 0, tape_.u8()}};
  }

  Outgoing range_map() {
    const auto ranges = some([&] { return range(); });
    Outgoing datagram = send(RangeMap{.holdtime = holdtime(), .ranges = ranges});
    if (old_layout()) datagram.destination = groups::filter_routers(family_);
    return datagram;
  }

  Outgoing advertisement() {
    using Kind = DiscoveryOption::Kind;
    const unsigned flags = tape_.u8();
    const auto compact = some([&] { return CompactRange{range()}; });
    const std::vector<FixedRange> fixed{{range()}};
    std::vector<DiscoveryOption> options;
    if (!bit(flags, 0)) options.push_back({.kind = Kind::operation});
    if (bit(flags, 1)) options.push_back({.kind = Kind::ssm_range, .compact_ranges = compact});
    if (bit(flags, 2)) options.push_back({.kind = Kind::ssm_range, .fixed_ranges = fixed});
    return send(Advertisement{.format = format(),
                              .interval = tape_.pick(std::to_array<std::uint8_t>({20, 0, 4, 60})),
                              .query_interval = 125,
                              .robustness = robustness(),
                              .options = options});
  }

  Outgoing solicitation() { return send(Solicitation{format()}); }
  Outgoing termination() { return send(Termination{format()}); }

  Outgoing nd_advertisement() {
    const auto options = some([&] { return NdOption{.operation = true}; });
    return send(NdAdvertisement{.lifetime = holdtime(), .options = options});
  }

  Outgoing query() {
    const auto listed = sources();
    return send(MembershipQuery{.max_response_code = tape_.u8(),
                                .group = tape_.flag() ? tape_.group(family_) : Address(),
                                .filters = !tape_.flag(),
                                .flags = robustness(),
                                .interval_code = tape_.u8(),
                                .sources = listed});
  }

  Outgoing group_message() {
    return send(
        GroupMessage{static_cast<GroupMessage::Kind>(tape_.u8() % 3), tape_.group(family_)});
  }

  Outgoing filter_report() {
    const auto listed = sources();
    const auto records = some([&] {
      return FilterRecord{static_cast<FilterType>(1 + tape_.u8() % 6), tape_.group(family_),
                          listed};
    });
    return send(FilterReport{.records = records});
  }

  Outgoing hello() {
    const std::array<std::uint8_t, 4> generation{0, 0, 0, tape_.u8()};
    const std::vector<PimOption> options{{.type = PimOption::generation_id, .data = generation}};
    return send(PimHello{options});
  }

  Outgoing join_prune() {
    const auto joins = some([&] { return PimSource{tape_.node(family_)}; });
    const auto prunes = some([&] { return PimSource{tape_.node(family_)}; });
    const std::vector<PimGroup> listed{
        {.group = tape_.group(family_), .joins = joins, .prunes = prunes}};
    return send(
        PimJoinPrune{.upstream = tape_.node(family_), .holdtime = holdtime(), .groups = listed});
  }

  DwrItem dwr_item() {
    static constexpr std::array<std::uint8_t, 4> word{255, 255, 0, 0};
    const unsigned flags = tape_.u8();
    if (!bit(flags, 0)) return {tape_.group(bit(flags, 1) ? Family::ipv6 : Family::ipv4)};
    return {.option = static_cast<DwrOptionNumber>(tape_.u8() % 4),
            .flags = static_cast<std::uint8_t>(tape_.u8() % 4),
            .data = bit(flags, 1) ? Bytes() : word};
  }

  Outgoing dwr() {
    source_ = tape_.node(Family::ipv4);
    const auto items = some([&] { return dwr_item(); });
    const Body body = Dwr{.format = static_cast<DwrFormat>(tape_.u8() % 3),
                          .type = static_cast<DwrType>(tape_.u8() % 4),
                          .response_time = tape_.pick(std::to_array<std::uint16_t>({6000, 0, 100})),
                          .query_interval = tape_.pick(std::to_array<std::uint8_t>({30, 0, 1, 6})),
                          .robustness = robustness(),
                          .priority = tape_.u8(),
                          .items = items};
    Envelope headers = envelope(body, source_);
    if (tape_.flag()) headers.destination = tape_.node(Family::ipv4);
    return encode({body}, headers, code_points_);
  }

  Tape& tape_;
  const CodePoints& code_points_;
  Family family_;
  Address source_;
};

}  // namespace

Outgoing draw_datagram(Tape& tape, const CodePoints& code_points) {
  return Draft(tape, code_points).any();
}

}  // namespace msnip::fuzz
