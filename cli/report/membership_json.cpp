#include "cli/report/membership.hpp"
#include "cli/report/wording.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

void write_querier(JsonWriter& json, const QuerierSummary& querier, Family family) {
  json.member("address", querier.address);
  json.member("version", name(querier.version, family));
  json.member("elected", querier.elected);
  json.member("first", querier.first);
  json.member("last", querier.last);
  json.member("general_queries", querier.general_queries);
  json.member("specific_queries", querier.specific_queries);
  json.member("interval", querier.interval);
  json.member("period", querier.period);
  json.member("response", querier.response);
  json.member("robustness", querier.robustness);
}

void write_group(JsonWriter& json, const GroupSummary& group, Family family) {
  json.member("group", group.group);
  json.key("members").objects(group.members, [&](const GroupSummary::Member& member) {
    json.member("host", member.host);
    json.member("version", name(member.version, family));
    json.member("mode", std::string_view(member.excludes ? "exclude" : "include"));
    json.key("sources").array(member.sources);
    json.member("joined", member.joined);
    json.member("frame", member.frame);
    json.member("from", member.from);
    json.member("last_report", member.last_report);
    json.member("until", member.until);
    json.member("end", name(member.end));
  });
  json.key("streams").objects(group.streams, [&](const GroupSummary::Stream& stream) {
    json.member("source", stream.source);
    json.member("packets", stream.packets);
    json.member("from", stream.from);
    json.member("until", stream.until);
    json.member("end", name(stream.end));
  });
  json.member("left_out", group.left_out);
}

}  // namespace

void write_membership(JsonWriter& json, const RunReport& report) {
  if (report.result.membership.empty()) return;
  json.key("membership").objects(report.result.membership, [&](const MembershipSummary& link) {
    json.member("link", link_name(link.link, report.capture));
    json.member("link_id", link.link);
    json.member("family", family_name(link.family));
    json.member("from", link.from);
    json.member("until", link.until);
    json.key("queriers").objects(link.queriers, [&](const QuerierSummary& querier) {
      write_querier(json, querier, link.family);
    });
    json.key("groups").objects(
        link.groups, [&](const GroupSummary& group) { write_group(json, group, link.family); });
  });
}

}  // namespace msnip::cli
