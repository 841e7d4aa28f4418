#include "tests/active/lab.hpp"

#include <algorithm>

#include "conformance/active/referee.hpp"
#include "replay/sim/source.hpp"
#include "tests/support/values.hpp"

namespace msnip::active {
namespace {

struct Specimen {
  std::unique_ptr<Machine> machine;
  sim::Setting setting;
  Address address;
};

Specimen reference_router(const Lab& lab) {
  const Address address = ip(lab.plan.family() == Family::ipv4 ? "192.0.2.1" : "fe80::1");
  RouterConfig config{.revision = lab.plan.revision, .timers = lab.timers};
  config.interfaces.assign(lab.plan.links.size(), {address});
  return {std::make_unique<Router>(config), sim::setting_of(config), address};
}

Specimen reference_host(const Lab& lab) {
  const Address address = ip(lab.plan.family() == Family::ipv4 ? "192.0.2.10" : "2001:db8::10");
  const HostConfig config{
      .revision = lab.plan.revision, .addresses = {address}, .timers = lab.timers};
  auto source = std::make_unique<sim::Source>(config, sim::Traffic{.interval = 250ms});
  Context before_the_start;
  for (const Address& group : lab.plan.groups) {
    source->register_source(before_the_start, address, group);
  }
  return {std::move(source), sim::setting_of(config), address};
}

}  // namespace

const Suite& suite_for(Role role) {
  return *std::ranges::find(suites(), role == Role::router ? "router" : "host", &Suite::name);
}

Lab::Lab(Role tested, Revision revision, Family family) : role(tested) {
  const bool ipv4 = family == Family::ipv4;
  plan.suite = &suite_for(role);
  plan.revision = revision;
  plan.links[0].first_borrowed = ip(ipv4 ? "192.0.2.192" : "2001:db8::6d73:0");
  if (role == Role::router) return;
  plan.groups = {ip(ipv4 ? "232.1.1.1" : "ff3e::8000:1"), ip(ipv4 ? "232.1.1.2" : "ff3e::8000:2")};
}

void Lab::add_receiver_link() { plan.links.push_back({address_after(plan.neighbor(0), 256)}); }

Lab::Run Lab::run() const {
  Specimen specimen = role == Role::router ? reference_router(*this) : reference_host(*this);
  const sim::NamedFault own{.filter = filter};
  sim::Faulty device(std::move(specimen.machine), specimen.setting, named_faults);
  if (filter) device.add(own);

  Tester tester(plan);
  Referee referee(plan);
  sim::Network network(seed);
  network.tap = [&](const Packet& packet) { referee.observe(packet); };
  std::vector<sim::Attachment> device_ports;
  std::vector<sim::Attachment> tester_ports;
  for (Port port = 0; port < plan.links.size(); ++port) {
    const LinkId wire = network.add_link(link);
    device_ports.push_back({wire, {specimen.address}});
    tester_ports.push_back({wire, plan.borrowed(port)});
  }
  const auto device_node = network.add_node(device, device_ports);
  network.start(network.add_node(tester, tester_ports));
  if (device_runs) network.start(device_node);
  while (!tester.finished() && network.now() < Time(1h)) network.run_until(network.now() + 1s);
  return {tester.results(), referee.finish(tester.account()), tester.account(),
          network.now().time_since_epoch()};
}

std::string Lab::Run::list(Outcome outcome) const {
  std::string lines;
  for (const CaseResult& each : cases) {
    if (each.outcome == outcome) lines += fmt::format("{}: {}\n", each.test.id, each.observed);
  }
  return lines;
}

std::string Lab::Run::accusations() const {
  std::string lines;
  for (const Finding& finding : passive.findings) {
    if (finding.severity == Severity::note) continue;
    lines += fmt::format("{} {}: {}\n", finding.rule->id, finding.subject, finding.message);
  }
  return lines;
}

}  // namespace msnip::active
