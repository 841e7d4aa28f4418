#include <functional>

#include "tests/model/host_script.hpp"

namespace msnip {

TEST_CASE("each cell of the host's table") {
  using enum SourceState;
  using Step = std::function<void(HostScript&)>;
  const Step new_register = [](HostScript& s) { s.add(3); };
  const Step start_manage = [](HostScript& s) { s.manage("232.1/16"); };
  const Step stop_manage = [](HostScript& s) { s.manage("232.2/16"); };
  const Step mapping_expires = [](HostScript& s) {
    s.line.hear(s.report(RecordType::transmit, s.router, s.state() == transmit ? 900 : 0));
    s.line.at(600s);
  };
  const Step recv_transmit = &HostScript::transmit;
  const Step last_hold = &HostScript::hold;
  const Step timeout = [](HostScript& s) { s.line.at(121s); };

  struct Cell {
    std::string name;
    Step event;
    SourceState from;
    SourceState to;
    std::string told;
  };
  for (const Cell& cell : std::vector<Cell>{
           {"New Register", new_register, no_info, no_info, "start 3"},
           {"New Register", new_register, hold, hold, ""},
           {"New Register", new_register, transmit, transmit, "start 3"},
           {"Start Manage", start_manage, no_info, hold, "stop 1, stop 2"},
           {"Start Manage", start_manage, hold, hold, ""},
           {"Start Manage", start_manage, transmit, transmit, ""},
           {"Stop Manage", stop_manage, no_info, no_info, ""},
           {"Stop Manage", stop_manage, hold, no_info, "start 1, start 2"},  // reading 1
           {"Stop Manage", stop_manage, transmit, no_info, ""},
           {"mapping expires", mapping_expires, hold, no_info, "start 1, start 2"},
           {"mapping expires", mapping_expires, transmit, no_info, ""},
           {"TRANSMIT", recv_transmit, no_info, no_info, ""},
           {"TRANSMIT", recv_transmit, hold, transmit, "start 1, start 2"},
           {"TRANSMIT", recv_transmit, transmit, transmit, ""},
           {"last HOLD", last_hold, no_info, no_info, ""},
           {"last HOLD", last_hold, hold, hold, ""},
           {"last HOLD", last_hold, transmit, hold, "stop 1, stop 2"},
           {"timeout", timeout, no_info, no_info, ""},
           {"timeout", timeout, hold, hold, ""},
           {"timeout", timeout, transmit, hold, "stop 1, stop 2"},
       }) {
    INFO(cell.name << " in " << name(cell.from));
    HostScript script;
    script.add(1);
    script.add(2);
    if (cell.from != no_info) script.manage();
    if (cell.from == transmit) script.transmit();
    REQUIRE(script.state() == cell.from);
    script.told();

    cell.event(script);
    CHECK(script.state() == cell.to);
    CHECK(script.told() == cell.told);
  }
}

TEST_CASE_METHOD(HostScript, "a record from before the range spares the application a pause") {
  add(1);
  transmit();
  manage();
  CHECK(state() == SourceState::transmit);
  CHECK(told() == "start 1");
  hold();
  CHECK(told() == "stop 1");
}

TEST_CASE_METHOD(HostScript, "each router has a record of its own") {
  manage();
  add(1);
  transmit();
  line.hear(report(RecordType::transmit, other_router, 50));
  hold();
  CHECK(told() == "start 1");
  line.at(50s - 1ms);
  CHECK(told().empty());
  line.at(50s);
  CHECK(told() == "stop 1");
}

TEST_CASE_METHOD(HostScript, "a Report sets a record's timer, even to less or to nothing") {
  manage();
  add(1);
  transmit();
  line.at(10s).hear(report(RecordType::transmit, router, 5));
  line.at(15s);
  CHECK(told() == "start 1, stop 1");
  line.hear(report(RecordType::transmit, router, 0));
  CHECK(told().empty());
}

TEST_CASE("in the GenID layout a record lasts the host's own holdtime") {
  HostScript s({.revision = Revision::magma_00, .timers = {.his_interval = 10s}});
  s.add(1);
  s.transmit();
  s.line.at(21s - 1ms);
  CHECK(s.state() == SourceState::transmit);
  s.line.at(21s);
  CHECK(s.state() == SourceState::hold);
}

TEST_CASE("what a host drops") {
  for (const Revision revision : {Revision::magma_03, Revision::magma_04}) {
    HostScript s({.revision = revision});
    s.manage();
    const Outgoing good = s.report(RecordType::transmit, s.router);
    Outgoing bad_checksum = good;
    bad_checksum.payload[2] ^= 1U;
    Outgoing elsewhere = good;
    elsewhere.destination = ip("192.0.2.11");
    const std::vector<Record> records{{RecordType::transmit, s.group}};
    s.line.hear(Report{.count = 2, .holdtime = 121, .records = records}, s.router, s.source);
    s.line.hear(s.report(RecordType{3}, s.router));
    s.line.hear(bad_checksum);
    s.line.hear(elsewhere);
    CHECK(s.state() == SourceState::hold);

    Outgoing no_alert = good;
    no_alert.router_alert = false;
    s.line.hear(no_alert);
    CHECK(s.state() ==
          (revision == Revision::magma_03 ? SourceState::transmit : SourceState::hold));
  }
}

TEST_CASE_METHOD(HostScript, "a host ignores reserved bits") {
  manage();
  const std::vector<Record> records{{RecordType::transmit, group, 0xffffff}};
  line.hear(Report{.holdtime = 121, .reserved = 0xffff, .records = records}, router, source);
  CHECK(state() == SourceState::transmit);
}

TEST_CASE_METHOD(HostScript, "an application that has gone is told nothing") {
  manage();
  for (const Socket socket : {1U, 2U, 3U, 3U}) add(socket);
  host.deregister_source(1, source, group);
  host.close(2);
  transmit();
  CHECK(host.take_notifications() ==
        std::vector<Notification>{{Notification::Kind::start, 3, source, group}});
  CHECK_THROWS_WITH(host.register_source(line.context, 1, router, group), contains("not an addr"));
  CHECK_THROWS_WITH(host.register_source(line.context, 1, source, router), contains("group"));
}

TEST_CASE("state is for each address, but in idmr-00 for the interface") {
  for (const Revision revision : {Revision::idmr_00, Revision::idmr_01}) {
    const bool shared = revision == Revision::idmr_00;
    const Address second = ip("192.0.2.11");
    HostScript s({.revision = revision, .addresses = {ip("192.0.2.10"), second}});
    CHECK(s.line.take<His>().size() == (shared ? 1 : 2));
    const std::vector<Range> ranges{{ip("232.0.0.0"), 8}};
    s.line.hear(RangeMap{.holdtime = 121, .ranges = ranges}, s.router);
    s.add(1);
    s.host.register_source(s.line.context, 2, second, s.group);
    s.transmit();
    CHECK(s.told() == (shared ? "start 1, start 2" : "start 1"));
  }
}

TEST_CASE_METHOD(HostScript, "a restart forgets records and range, and keeps registrations") {
  manage();
  add(1);
  transmit();
  told();
  host.stop(line.context);
  CHECK(told() == "stop 1");
  CHECK_FALSE(host.next_deadline());
  transmit();
  host.start(line.context);
  CHECK(told() == "start 1");
  CHECK(state() == SourceState::no_info);
  CHECK(host.records() == 0);
}

TEST_CASE("forged Reports fill a host only to its limit, and crowd out nothing that matters") {
  HostScript s({.max_records = 8});
  s.manage();
  s.add(1);
  for (std::uint32_t i = 0; i < 100; ++i) {
    const std::vector<Record> records{{RecordType::transmit, Address::v4(0xe8020000 + i)}};
    s.line.hear(Report{.holdtime = 9999, .records = records}, s.other_router, s.source);
  }
  CHECK(s.host.records() == 8);
  s.transmit();
  for (std::uint32_t i = 1; i < 100; ++i)
    s.line.hear(s.report(RecordType::transmit, Address::v4(i)));
  CHECK(s.host.records() == 9);
  s.line.at(100s);
  s.transmit();
  s.line.at(200s);
  CHECK(s.told() == "start 1");
}

}  // namespace msnip
