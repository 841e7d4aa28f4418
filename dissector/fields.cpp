#include "dissector/fields.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace msnip::dissector {
namespace {

struct FilterField {
  const char* name;
  const char* title;
  ftenum type;
  int display = BASE_NONE;
  std::optional<Field> from;  ///< the field of the codec that it shows
  std::uint64_t mask = 0;
};

// Where Wireshark has a field of the same name, its own is used and only `from` counts.
constexpr auto msnip_fields = std::to_array<FilterField>({
    {"msnip.type", "Type", FT_UINT8, BASE_HEX, Field::type},
    {"msnip.reserved", "Reserved", FT_UINT32, BASE_HEX, Field::reserved},
    {"msnip.count", "Count", FT_UINT8, BASE_DEC, Field::count},
    {"msnip.checksum", "Checksum", FT_UINT16, BASE_HEX, Field::checksum},
    {"msnip.checksum.status", "Checksum Status", FT_UINT8, BASE_DEC},
    {"msnip.holdtime", "Holdtime", FT_UINT32, BASE_DEC, Field::holdtime},
    {"msnip.holdtime16", "Holdtime", FT_UINT16, BASE_DEC},
    {"msnip.genid", "Generation ID", FT_UINT16, BASE_DEC, Field::genid},
    {"msnip.groups", "Groups", FT_NONE, BASE_NONE, Field::record},
    {"msnip.groups", "Groups", FT_NONE, BASE_NONE, Field::range},
    {"msnip.rec_type", "Record Type", FT_UINT8, BASE_DEC, Field::record_type},
    {"msnip.maddr", "Multicast group", FT_IPv4, BASE_NONE, Field::group},
    {"msnip.maddr", "Multicast group", FT_IPv4, BASE_NONE, Field::prefix},
    {"msnip.maddr6", "Multicast group", FT_IPv6},
    {"msnip.netmask", "Netmask", FT_UINT8, BASE_DEC, Field::mask_length},
    {"msnip.trailing", "Trailing bytes", FT_BYTES, BASE_NONE, Field::trailing},
    {"msnip.option", "ND option", FT_UINT8, BASE_DEC, Field::option_type},
    {"msnip.option.length", "Length", FT_UINT8, BASE_DEC, Field::option_length},
    {"msnip.option.padding", "Padding", FT_BYTES, BASE_NONE, Field::option_data},
    {"msnip.revision", "Revision", FT_STRING},

    {"msnip.analysis", "MSNIP analysis", FT_NONE},
    {"msnip.response_in", "Answered in frame", FT_FRAMENUM},
    {"msnip.response_to", "Answers the HIS in frame", FT_FRAMENUM},
    {"msnip.response_time", "Response time", FT_RELATIVE_TIME},
    {"msnip.state", "State", FT_STRING},
    {"msnip.expires_after", "Runs out after", FT_RELATIVE_TIME},
    {"msnip.rule", "Rule", FT_STRING},
    {"msnip.rule.subject", "Node at fault", FT_STRING},
    {"msnip.rule.expected", "Expected", FT_STRING},
    {"msnip.rule.observed", "Observed", FT_STRING},
    {"msnip.rule.message", "Explanation", FT_STRING},
    {"msnip.rule.reference", "Reference", FT_STRING},
    {"msnip.excuse", "Excused", FT_STRING},
    {"msnip.excuse.subject", "Node in doubt", FT_STRING},
    {"msnip.excuse.expected", "Expected", FT_STRING},
    {"msnip.excuse.observed", "Observed", FT_STRING},
    {"msnip.excuse.message", "Explanation", FT_STRING},
    {"msnip.excuse.reference", "Reference", FT_STRING},
    {"msnip.excuse.assumption", "Right only if", FT_STRING},
    {"msnip.excuse.remedy", "To settle it", FT_STRING},
});

constexpr auto mrdisc_fields = std::to_array<FilterField>({
    {"mrdisc.type", "Type", FT_UINT8, BASE_HEX, Field::type},
    {"mrdisc.reserved", "Reserved", FT_UINT8, BASE_HEX, Field::reserved},
    {"mrdisc.adv_int", "Advertising Interval", FT_UINT8, BASE_DEC, Field::interval},
    {"mrdisc.checksum", "Checksum", FT_UINT16, BASE_HEX, Field::checksum},
    {"mrdisc.checksum.status", "Checksum Status", FT_UINT8, BASE_DEC},
    {"mrdisc.unused", "Unused", FT_BYTES, BASE_NONE, Field::unused},
    {"mrdisc.num_opts", "Number Of Options", FT_UINT16, BASE_DEC, Field::count},
    {"mrdisc.query_int", "Query Interval", FT_UINT16, BASE_DEC, Field::query_interval},
    {"mrdisc.rob_var", "Robustness Variable", FT_UINT16, BASE_DEC, Field::robustness},
    {"mrdisc.options", "Options", FT_NONE, BASE_NONE, Field::option},
    {"mrdisc.option", "Option", FT_UINT8, BASE_DEC, Field::option_type},
    {"mrdisc.opt_len", "Length", FT_UINT8, BASE_DEC, Field::option_length},
    {"mrdisc.option_data", "Data", FT_BYTES, BASE_NONE, Field::option_data},
    {"mrdisc.range", "Range", FT_NONE, BASE_NONE, Field::range},
    {"mrdisc.netmask", "Mask length", FT_UINT8, BASE_DEC, Field::mask_length},
    {"mrdisc.prefix", "Prefix", FT_IPv4, BASE_NONE, Field::prefix},
    {"mrdisc.trailing", "Trailing bytes", FT_BYTES, BASE_NONE, Field::trailing},
});

constexpr auto dwr_fields = std::to_array<FilterField>({
    {"dwr.igmp_type", "IGMP type", FT_UINT8, BASE_HEX, Field::type},
    {"dwr.type", "Type", FT_UINT8, BASE_DEC, Field::dwr_type},
    {"dwr.checksum", "Checksum", FT_UINT16, BASE_HEX, Field::checksum},
    {"dwr.checksum.status", "Checksum Status", FT_UINT8, BASE_DEC},
    {"dwr.reserved", "Reserved", FT_UINT32, BASE_HEX, Field::reserved},
    {"dwr.response_time", "Response time", FT_UINT16, BASE_DEC, Field::response_time},
    {"dwr.query_interval", "Query interval", FT_UINT8, BASE_DEC, Field::query_interval},
    {"dwr.robustness", "Robustness", FT_UINT8, BASE_DEC, Field::robustness},
    {"dwr.priority", "Priority", FT_UINT8, BASE_DEC, Field::priority},
    {"dwr.item", "Item", FT_NONE, BASE_NONE, Field::item},
    {"dwr.group", "Group", FT_IPv4, BASE_NONE, Field::group},
    {"dwr.group6", "Group", FT_IPv6},
    {"dwr.option", "Option", FT_UINT8, BASE_DEC, Field::option_type},
    {"dwr.option.flags", "Flags", FT_UINT8, BASE_HEX, Field::flags},
    {"dwr.option.s",
     "S, if unknown ignore for suppression",
     FT_UINT8,
     BASE_DEC,
     {},
     DwrItem::s_bit},
    {"dwr.option.i", "I, if unknown ignore for membership", FT_UINT8, BASE_DEC, {}, DwrItem::i_bit},
    {"dwr.option.length", "Length in words", FT_UINT16, BASE_DEC, Field::option_length},
    {"dwr.option.data", "Data", FT_BYTES, BASE_NONE, Field::option_data},
    {"dwr.mask", "Mask", FT_IPv4},
    {"dwr.mask6", "Mask", FT_IPv6},
    {"dwr.reply_to", "Reply to", FT_IPv4},
    {"dwr.reply_to6", "Reply to", FT_IPv6},
    {"dwr.revision", "Revision", FT_STRING},
    {"dwr.analysis", "DWR analysis", FT_NONE},
    {"dwr.rule", "Rule", FT_STRING},
});

struct FilterProtocol {
  Protocol protocol;
  const char* name;
  const char* short_title;
  const char* title;
  std::span<const FilterField> fields;
};

constexpr auto filter_protocols = std::to_array<FilterProtocol>({
    {Protocol::msnip, "msnip", "MSNIP", "Multicast Source Notification of Interest Protocol",
     msnip_fields},
    {Protocol::mrd, "mrdisc", "MRDISC", "Multicast Router Discovery", mrdisc_fields},
    {Protocol::dwr, "dwr", "DWR", "Domain Wide Multicast Group Membership Reports", dwr_fields},
});

/// Of an ND Advertisement the plugin shows MSNIP's option.
const FilterProtocol* shown_as(Protocol protocol) {
  const auto* found =
      std::ranges::find(filter_protocols, protocol == Protocol::nd ? Protocol::msnip : protocol,
                        &FilterProtocol::protocol);
  return found == filter_protocols.end() ? nullptr : found;
}

struct ExpertKind {
  const char* name;  ///< behind the protocol's
  int group;
  int severity;
  const char* summary;
  bool analysis = false;  ///< which has no tree of its own for router discovery
};

constexpr auto expert_kinds = std::to_array<ExpertKind>({
    {"bad_checksum", PI_CHECKSUM, PI_ERROR, "Bad checksum"},
    {"malformed", PI_MALFORMED, PI_ERROR, "The message cannot be read to its end"},
    {"cut", PI_UNDECODED, PI_NOTE, "The capture holds only part of the message"},
    {"unjudged", PI_UNDECODED, PI_WARN, "The message was not judged in full"},
    {"error", PI_PROTOCOL, PI_ERROR, "A rule is broken", true},
    {"warning", PI_PROTOCOL, PI_WARN, "A rule may be broken", true},
    {"note", PI_PROTOCOL, PI_NOTE, "Worth knowing", true},
    {"excused", PI_PROTOCOL, PI_NOTE, "Right only under an assumption", true},
});

std::map<std::string, expert_field, std::less<>> expert_ids;

/// A copy that lasts as long as Wireshark's registry, which points into it.
template <class T>
T* kept(const T& value) {
  return static_cast<T*>(wmem_memdup(wmem_epan_scope(), &value, sizeof value));
}

void register_protocol(const FilterProtocol& protocol) {
  int id = proto_get_id_by_filter_name(protocol.name);
  if (id < 0) id = proto_register_protocol(protocol.title, protocol.short_title, protocol.name);

  for (const FilterField& field : protocol.fields) {
    if (proto_registrar_get_id_byname(field.name) >= 0) continue;
    const hf_register_info info{
        kept(-1),
        {field.title, field.name, field.type, field.display, nullptr, field.mask, nullptr, HFILL}};
    proto_register_field_array(id, kept(info), 1);
  }

  expert_module_t* experts = expert_register_protocol(id);
  for (const ExpertKind& kind : expert_kinds) {
    if (kind.analysis && protocol.protocol == Protocol::mrd) continue;
    auto& [name, ids] =
        *expert_ids.emplace(std::string(protocol.name) + '.' + kind.name, expert_field EI_INIT)
             .first;
    const ei_register_info info{&ids,
                                {name.c_str(), kind.group, kind.severity, kind.summary, EXPFILL}};
    expert_register_field_array(experts, kept(info), 1);
  }
}

}  // namespace

const char* filter_name(Protocol protocol) {
  const FilterProtocol* shown = shown_as(protocol);
  return shown != nullptr ? shown->name : nullptr;
}

const char* title(Protocol protocol) { return shown_as(protocol)->title; }

const char* filter_name(Protocol protocol, Field field) {
  const auto fields = shown_as(protocol)->fields;
  const auto found = std::ranges::find(fields, std::optional(field), &FilterField::from);
  return found == fields.end() ? nullptr : found->name;
}

void register_fields() { std::ranges::for_each(filter_protocols, register_protocol); }

expert_field* expert_kind(std::string_view name) { return &expert_ids.find(name)->second; }

}  // namespace msnip::dissector
