#include "src/wire/layout_choice.hpp"

#include <algorithm>
#include <array>

#include "src/wire/dwr_layout.hpp"
#include "src/wire/known.hpp"
#include "src/wire/msnip_layout.hpp"

namespace msnip::wire {
namespace {

/// Whether the MSNIP revisions in `set` all have the GenID layout; nothing if they differ.
std::optional<bool> all_have_genid(Revisions set) {
  if ((set & revisions::msnip).within(revisions::genid_layout)) return true;
  if ((set & revisions::msnip).within(revisions::holdtime_layout)) return false;
  return std::nullopt;
}

/// Reads an IPv4 message into `body`, from after its type byte.
Reader trial(const Datagram& datagram, auto& body, auto... more) {
  Reader reader(datagram.payload.subspan(1), {});
  layout(reader, body, more...);
  return reader;
}

/// The bytes that `value` takes in IPv4 with its lists empty. It folds to a constant.
[[gnu::flatten]] inline std::size_t fixed_size(auto value) {
  static constexpr std::array<std::uint8_t, 16> zeros{};
  Reader reader(zeros, {});
  layout(reader, value);
  return reader.offset();
}

/// Whether whole records could fill an IPv4 Report. That is never true of both layouts.
bool ends_with_a_record(Bytes payload, bool genid) {
  const std::size_t header = genid ? fixed_size(Report{}) : fixed_size(Report{.holdtime = 0});
  const std::size_t size = payload.subspan(1).size();
  return size >= header && (size - header) % fixed_size(Record{}) == 0;
}

/// How well an IPv4 Report reads in one layout.
int report_score(const Datagram& datagram, Report report) {
  const Reader reader = trial(datagram, report);
  const bool exact = !reader.fault() && reader.unread().empty() && datagram.missing == 0;
  // An empty Report padded to 8 bytes looks like one with a holdtime of zero.
  if (report.records.empty()) return exact && report.holdtime != 0 ? 1 : 0;
  const Record first = *report.records.begin();
  return (exact ? 1 : 0) + (first.group.is_multicast() ? 2 : 0) +
         (is_known(first.type) && first.reserved == 0 ? 1 : -1);
}

}  // namespace

bool his_has_genid(const Datagram& datagram, const DecodeOptions& options) {
  if (datagram.source.family() == Family::ipv6) return false;
  if (const auto pinned = all_have_genid(options.allowed)) return *pinned;
  His his{.genid = 0};
  if (datagram.payload.subspan(1).size() < fixed_size(his) && datagram.missing == 0) return false;
  trial(datagram, his);
  return all_have_genid(options.likely).value_or(his.genid != 0);
}

bool report_has_holdtime(const Datagram& datagram, const DecodeOptions& options) {
  if (datagram.source.family() == Family::ipv6) return true;
  if (const auto pinned = all_have_genid(options.allowed)) return !*pinned;

  // The common case needs no trial: the length fits the link's layout.
  const auto likely_genid = all_have_genid(options.likely);
  if (likely_genid && datagram.missing == 0 &&
      ends_with_a_record(datagram.payload, *likely_genid)) {
    return !*likely_genid;
  }
  const int with = report_score(datagram, {.holdtime = 0});
  const int without = report_score(datagram, {});
  return with == without ? likely_genid != true : with > without;
}

DwrFormat dwr_format(const Datagram& datagram, const DecodeOptions& options) {
  if (datagram.protocol == ip_protocol::udp) return DwrFormat::udp;
  const auto only = [](Revisions set, Revision revision) {
    return (set & revisions::dwr).within(revision);
  };
  if (only(options.allowed, Revision::dwr_00)) return DwrFormat::dwr_00;
  if (only(options.allowed, Revision::dwr_01)) return DwrFormat::dwr_01;

  Dwr dwr{.format = DwrFormat::dwr_01};
  const Reader reader = trial(datagram, dwr, std::uint16_t{0});
  const bool likely_01 = only(options.likely, Revision::dwr_01);
  bool is_01 = likely_01;
  if (dwr.type == DwrType::query) {
    is_01 = dwr.robustness != 0 || (likely_01 && dwr.query_interval != 0);
  } else if (!dwr.items.empty()) {
    // Where dwr-01 has its first item, dwr-00 has a response time and zeros.
    const DwrItem first = *dwr.items.begin();
    const bool option =
        first.flags <= (DwrItem::s_bit | DwrItem::i_bit) && (first.flags != 0 || first.length != 0);
    is_01 = first.group || likely_01 || (option && !only(options.likely, Revision::dwr_00));
  } else {
    // A group that is cut or invalid would make a response time of over an hour and a half.
    const auto& fault = reader.fault();
    is_01 = likely_01 || !fault || fault->field == Field::group || fault->field == Field::item;
  }
  return is_01 ? DwrFormat::dwr_01 : DwrFormat::dwr_00;
}

bool reads_as_dwr(const Datagram& datagram) {
  Reader reader(datagram.payload, {});
  Dwr dwr;
  layout(reader, dwr, std::uint16_t{0});
  if (reader.fault()) return false;
  if (dwr.type == DwrType::query) return dwr.robustness != 0 && dwr.query_interval != 0;
  return std::ranges::any_of(dwr.items, [](const DwrItem& item) { return item.group.has_value(); });
}

}  // namespace msnip::wire
