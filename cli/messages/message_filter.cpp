#include "cli/messages/message_filter.hpp"

#include <algorithm>
#include <array>

#include "cli/input/nearest.hpp"
#include "src/wire/protocol_names.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr std::array decoded_protocols{Protocol::msnip, Protocol::mrd, Protocol::nd, Protocol::dwr,
                                       Protocol::igmp,  Protocol::mld, Protocol::pim};

bool covers(const std::vector<Prefix>& blocks, const Address& address) {
  return std::ranges::any_of(blocks, [&](const Prefix& block) { return block.contains(address); });
}

std::vector<Prefix> given_blocks(const Arguments& arguments, std::string_view name, bool groups) {
  std::vector<Prefix> blocks;
  for (const auto& item : arguments.items(name)) {
    if (item.string().find('/') != std::string::npos) {
      for (const auto& prefix : item.prefixes()) blocks.push_back(prefix);
    } else {
      const auto address = item.address();
      const auto bits = static_cast<unsigned>(8 * address_size(address.family()));
      blocks.push_back(*Prefix::make(address, bits));
    }
    if (groups && !blocks.back().is_multicast()) item.fail(quote(item.string()) + " is no group");
  }
  return blocks;
}

class GroupFinder final : public FieldVisitor {
 public:
  explicit GroupFinder(const std::vector<Prefix>& groups) : groups_(groups) {}

  void field(const FieldValue& field) override {
    const auto* address = std::get_if<Address>(&field.value);
    found |= field.field == Field::group && address != nullptr && covers(groups_, *address);
  }
  void enter(Field /*item*/, std::size_t /*offset*/) override {}
  void leave(std::size_t /*end*/) override {}

  bool found = false;

 private:
  const std::vector<Prefix>& groups_;
};

}  // namespace

std::vector<Option> MessageFilter::options() {
  const auto* const heading = "Filters (each takes a list, and an address may be a prefix)";
  return {{.name = "node",
           .value = "ADDRESS",
           .help = "Only messages from or to this address",
           .heading = heading},
          {.name = "group",
           .value = "GROUP",
           .help = "Only messages that name this group",
           .letter = 'g',
           .heading = heading},
          {.name = "protocol",
           .value = "LIST",
           .help = "Only these: any of msnip, mrd (router discovery), nd, dwr, igmp, mld and pim",
           .heading = heading}};
}

MessageFilter::MessageFilter(const Arguments& arguments)
    : nodes_(given_blocks(arguments, "node", false)),
      groups_(given_blocks(arguments, "group", true)) {
  std::vector<std::string> names{"all"};
  for (const auto protocol : decoded_protocols) names.emplace_back(protocol_name(protocol));
  for (const auto& item : arguments.items("protocol")) {
    const auto word = names[Value::word("--protocol", lower_case(item.string())).choice(names)];
    for (const auto protocol : decoded_protocols) {
      if (word == "all" || word == protocol_name(protocol)) protocols_.push_back(protocol);
    }
  }
}

bool MessageFilter::takes(const Datagram& datagram, const DecodeOptions& options) const {
  if (!protocols_.empty() &&
      std::ranges::count(protocols_, classify(datagram, options.code_points)) == 0) {
    return false;
  }
  if (!nodes_.empty() && !covers(nodes_, datagram.source) &&
      !covers(nodes_, datagram.destination)) {
    return false;
  }
  if (groups_.empty()) return true;
  GroupFinder finder(groups_);
  decode(datagram, options, &finder);
  return finder.found;
}

}  // namespace msnip::cli
