#include "tests/active/lab.hpp"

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
  const RouterConfig config{
      .revision = lab.plan.revision, .interfaces = {{address}}, .timers = lab.timers};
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

Lab::Lab(Role role, Revision revision, Family family) {
  const bool ipv4 = family == Family::ipv4;
  plan.role = role;
  plan.revision = revision;
  plan.first_borrowed = ip(ipv4 ? "192.0.2.192" : "2001:db8::6d73:0");
  if (role == Role::router) return;
  plan.groups = {ip(ipv4 ? "232.1.1.1" : "ff3e::8000:1"), ip(ipv4 ? "232.1.1.2" : "ff3e::8000:2")};
}

Lab::Run Lab::run() const {
  Specimen specimen = plan.role == Role::router ? reference_router(*this) : reference_host(*this);
  const sim::NamedFault own{.filter = filter};
  sim::Faulty device(std::move(specimen.machine), specimen.setting, named_faults);
  if (filter) device.add(own);

  Tester tester(plan);
  Referee referee(plan);
  sim::Network network(seed);
  const LinkId wire = network.add_link(link);
  network.tap = [&](const Packet& packet) { referee.observe(packet); };
  const auto device_node = network.add_node(device, {{wire, {specimen.address}}});
  network.start(network.add_node(tester, {{wire, plan.borrowed()}}));
  if (device_runs) network.start(device_node);
  while (!tester.finished() && network.now() < Time(1h)) network.run_until(network.now() + 1s);
  return {tester.results(), referee.finish(), network.now().time_since_epoch()};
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
