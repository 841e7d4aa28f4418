#include "cli/help.hpp"
#include "cli/output/json_writer.hpp"
#include "cli/report/membership.hpp"
#include "cli/report/wording.hpp"
#include "src/wire/overloaded.hpp"
#include "src/wire/protocol_names.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

void write_revisions(JsonWriter& json, Revisions set) {
  json.key("revisions").array(set.list(), [&](Revision revision) { json.value(name(revision)); });
}

void write_capture(JsonWriter& json, const RunReport& report) {
  json.member("packets", report.capture.packets);
  json.member("dropped", report.capture.dropped);
  json.key("messages").object([&] {
    for (const auto& count : message_counts(report.result.messages)) {
      json.member(protocol_name(count.protocol), count.frames);
    }
  });
  json.key("files").objects(report.capture.files, [&](const CaptureSummary::File& file) {
    json.member("name", file.name);
    json.member("first_frame", file.first_frame);
  });
  json.key("warnings").array(report.warnings());
  json.key("hints").array(report.result.hints);
}

void write_settings(JsonWriter& json, const Profile& profile) {
  for (const auto& [name, content] : changed_settings(profile)) {
    json.key(name);
    std::visit(wire::Overloaded{[&](const std::vector<std::string>& words) { json.array(words); },
                                [&](const auto& scalar) { json.value(scalar); }},
               content);
  }
}

void write_device(JsonWriter& json, const Address& device, LinkId link,
                  const CaptureSummary& capture) {
  json.member("device", device);
  json.member("link", link_name(link, capture));
  json.member("link_id", link);
}

/// What findings and excuses have in common.
void write_sighting(JsonWriter& json, const Finding& finding, const CaptureSummary& capture) {
  json.member("subject", finding.subject);
  json.member("count", finding.count);
  json.key("frames").array(finding.frames);
  if (capture.files.size() > 1) {
    json.key("locations").objects(finding.frames, [&](FrameNumber frame) {
      const auto position = locate(frame, capture);
      json.member("file", position.file);
      json.member("frame", position.frame);
    });
  }
  json.member("expected", finding.expected);
  json.member("observed", finding.observed);
  json.member("message", finding.message);
  json.member("reference", finding.reference);
  json.member("source", finding.source);
  json.member("group", finding.group);
  write_device(json, finding.device, finding.link, capture);
}

void write_findings(JsonWriter& json, const RunReport& report) {
  json.key("findings").objects(report.result.findings, [&](const Finding& finding) {
    json.member("rule", finding.rule->id);
    json.member("severity", name(finding.severity));
    write_sighting(json, finding, report.capture);
    json.member("waiver", finding.waiver);
  });
  json.key("excuses").objects(report.result.excuses, [&](const Excuse& excuse) {
    json.member("rule", excuse.rule->id);
    write_sighting(json, excuse, report.capture);
    json.member("assumption", excuse.assumption);
    json.member("remedy", excuse.remedy);
  });
  json.key("unused_waivers").objects(report.result.unused_waivers, [&](const Waiver& waiver) {
    json.member("rule", waiver.rule);
    json.member("device", waiver.device);
    json.member("reason", waiver.reason);
  });
}

void write_verdicts(JsonWriter& json, const RunReport& report) {
  json.key("rules").objects(report.result.rules, [&](const RuleResult& rule) {
    json.member("rule", rule.rule->id);
    json.member("verdict", name(rule.verdict));
  });
  json.key("devices").objects(report.result.devices, [&](const DeviceVerdict& device) {
    json.member("rule", device.rule->id);
    write_device(json, device.device, device.link, report.capture);
    json.member("verdict", name(device.verdict));
    json.member("met", device.occasions.met);
    json.member("broken", device.occasions.broken);
    json.member("excused", device.occasions.excused);
    json.member("out_of_sight", device.occasions.out_of_sight);
  });
}

void write_nodes(JsonWriter& json, const std::vector<NodeSummary>& nodes) {
  json.key("nodes").objects(nodes, [&](const NodeSummary& node) {
    json.member("address", node.address);
    json.key("aliases").array(node.aliases);
    json.key("roles").array(node.roles);
    write_revisions(json, node.revisions);
    json.key("timers").objects(node.periods, [&](const Period& period) {
      json.member("message", period.message);
      json.member("interval", period.interval);
      json.member("holdtime", period.holdtime);
      json.member("robustness", period.robustness);
    });
  });
}

void write_network(JsonWriter& json, const RunReport& report) {
  json.key("links").objects(report.result.links, [&](const LinkSummary& link) {
    json.member("name", link_name(link.link, report.capture));
    json.member("link_id", link.link);
    json.member("family", family_name(link.family));
    write_revisions(json, link.revisions);
    json.member("managed_range", link.managed_range);
    write_nodes(json, link.nodes);
  });
  json.key("domains").objects(report.result.domains, [&](const DomainSummary& domain) {
    write_revisions(json, domain.revisions);
    json.member("querier", domain.querier);
    json.key("groups").array(domain.groups);
    write_nodes(json, domain.routers);
  });
}

}  // namespace

std::string json_report(const RunReport& report) {
  JsonWriter json(2);
  json.object([&] {
    json.member("schema", 1U);
    json.member("verdict", name(report.verdict()));
    json.key("unjudged").array(report.result.unjudged);
    json.key("uncovered").array(report.result.uncovered);
    json.member("next_command", report.next_command);
    json.member("version", version());
    json.key("settings").object([&] { write_settings(json, report.profile); });
    json.key("setting_warnings").array(report.setting_warnings);
    json.key("capture").object([&] { write_capture(json, report); });
    if (!report.cases.empty()) {
      json.key("cases").objects(report.cases, [&](const TestCase& test) {
        json.member("case", test.id);
        json.member("verdict", name(test.outcome));
        for (const auto& [label, value] : facts_of(test)) json.member(label, value);
      });
    }
    write_findings(json, report);
    write_verdicts(json, report);
    write_network(json, report);
    write_membership(json, report);
  });
  return json.finish();
}

}  // namespace msnip::cli
