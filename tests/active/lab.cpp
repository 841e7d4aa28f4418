#include "tests/active/lab.hpp"

#include <algorithm>
#include <array>

#include "conformance/active/referee.hpp"
#include "replay/sim/source.hpp"
#include "src/model/member.hpp"
#include "src/model/querier.hpp"
#include "tests/support/values.hpp"

namespace msnip::active {
namespace {

struct Specimen {
  std::unique_ptr<Machine> machine;
  sim::Setting setting;
  Address address;
  std::function<void(Context&, bool joins)> command;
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

Specimen reference_member(const Lab& lab) {
  const Address address = ip(lab.plan.family() == Family::ipv4 ? "192.0.2.20" : "fe80::20");
  auto machine = std::make_unique<Member>(MemberConfig{address, lab.version});
  const auto command = [&member = *machine, &lab](Context& context, bool joins) {
    const Address& group = lab.plan.groups.front();
    joins ? member.join(context, lab.source, group) : member.leave(context, lab.source, group);
  };
  Context before_the_start;
  command(before_the_start, true);
  return {
      std::move(machine), {.device = sim::Device::member, .address = address}, address, command};
}

Specimen reference_querier(const Lab& lab) {
  const Address address = ip(lab.plan.family() == Family::ipv4 ? "192.0.2.5" : "fe80::5");
  return {std::make_unique<QuerierMachine>(QuerierConfig{address, lab.version}),
          {.device = sim::Device::querier, .address = address},
          address};
}

}  // namespace

const Suite& suite_for(Role role) {
  constexpr std::array names{"router", "host", "member", "querier"};
  return *std::ranges::find(suites(), names.at(static_cast<std::size_t>(role)), &Suite::name);
}

Lab::Lab(Role tested, Revision revision, Family family) : role(tested) {
  const bool ipv4 = family == Family::ipv4;
  plan.suite = &suite_for(role);
  plan.revision = revision;
  plan.links[0].first_borrowed = ip(ipv4 ? "192.0.2.192" : "2001:db8::6d73:0");
  if (role == Role::member) plan.groups = {ip(ipv4 ? "239.1.1.1" : "ff1e::1")};
  if (role != Role::host) return;
  plan.groups = {ip(ipv4 ? "232.1.1.1" : "ff3e::8000:1"), ip(ipv4 ? "232.1.1.2" : "ff3e::8000:2")};
}

void Lab::add_receiver_link() { plan.links.push_back({address_after(plan.neighbor(0), 256)}); }

Lab::Run Lab::run() const {
  constexpr std::array makers{reference_router, reference_host, reference_member,
                              reference_querier};
  Specimen specimen = makers.at(static_cast<std::size_t>(role))(*this);
  const sim::NamedFault own{.filter = filter};
  sim::Faulty device(std::move(specimen.machine), specimen.setting, named_faults);
  if (filter) device.add(own);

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
  Plan commanding = plan;
  commanding.command = [&](bool joins) {
    network.at(network.now() + 300ms, [&, joins] {
      network.act(device_node, [&](Context& context) { specimen.command(context, joins); });
    });
  };
  Tester tester(has_command ? commanding : plan);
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
