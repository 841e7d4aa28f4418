#include "src/model/dwr/station.hpp"

#include <array>
#include <deque>
#include <stdexcept>

#include "src/wire/text.hpp"

namespace msnip::dwr {
namespace {

constexpr std::size_t least_mtu = 576;
constexpr std::size_t greatest_mtu = 65535;
/// An Authentication Header, UDP, a Query's header and its global options, generously.
constexpr std::size_t header_room = 64;
constexpr std::size_t option_header_size = 4;

std::size_t entry_size(const Prefix& groups) {
  const std::size_t address = address_size(groups.address().family());
  return is_single(groups) ? address : 2 * address + option_header_size;
}

std::array<std::uint8_t, 16> mask_of(const Prefix& groups) {
  return Address::v6(~0ULL, ~0ULL).masked(groups.length()).bytes();
}

}  // namespace

Station::Station(const StationConfig& config)
    : endpoint_{0, config.address, config.revision, config.code_points}, mtu_(config.mtu) {
  const Address& address = config.address;
  if (!endpoint_.speaks(revisions::dwr)) {
    throw std::invalid_argument(fmt::format("{} is no revision of DWR", name(config.revision)));
  }
  if (address.family() != Family::ipv4 || address.is_multicast() || address.is_unspecified()) {
    throw std::invalid_argument(fmt::format("{} is not an IPv4 unicast address", address));
  }
  if (mtu_ < least_mtu || mtu_ > greatest_mtu) {
    throw std::invalid_argument(
        fmt::format("the MTU is {}, and must be from {} to {}", mtu_, least_mtu, greatest_mtu));
  }
}

DwrFormat Station::format() const {
  if (endpoint_.speaks(revisions::dwr_over_udp)) return DwrFormat::udp;
  return endpoint_.speaks(Revision::dwr_00) ? DwrFormat::dwr_00 : DwrFormat::dwr_01;
}

std::optional<Received> Station::accept(const Datagram& datagram) const {
  const auto decoded = endpoint_.accept(datagram);
  const Dwr* message = decoded ? decoded->as<Dwr>() : nullptr;
  if (message == nullptr || message->format != format() ||
      message->type > DwrType::non_authoritative_leave) {
    return std::nullopt;
  }
  const bool to_group = datagram.destination == envelope(*message, datagram.source).destination;
  const bool reply = message->type == DwrType::report && datagram.destination == endpoint_.address;
  if (!to_group && !reply) return std::nullopt;
  return Received{*message, content_of(*message)};
}

void Station::send(Context& context, Dwr header, std::span<const Prefix> groups,
                   std::span<const DwrItem> options,
                   const std::optional<Address>& destination) const {
  if (groups.empty() && header.type != DwrType::query) return;
  header.format = format();
  do {
    std::vector<DwrItem> items(options.begin(), options.end());
    std::deque<std::array<std::uint8_t, 16>> masks;
    std::size_t room = message_room(Family::ipv4, mtu_) - header_room;
    for (; !groups.empty() && entry_size(groups.front()) <= room; groups = groups.subspan(1)) {
      const Prefix& next = groups.front();
      room -= entry_size(next);
      items.push_back({.group = next.address()});
      if (is_single(next)) continue;
      const Bytes mask = masks.emplace_back(mask_of(next));
      items.push_back({.option = DwrOptionNumber::group_mask,
                       .data = mask.first(address_size(next.address().family()))});
    }
    header.items = items;
    endpoint_.send(context, {header}, destination);
  } while (!groups.empty());
}

}  // namespace msnip::dwr
