#include "replay/limits.hpp"
#include "tests/replay/decoding.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

using Lines = std::vector<std::string>;

struct Form {
  std::string name;
  std::uint16_t link_type;
  Hex frame;
  std::string link = "eth0";
  Mac station = sender;
};

const Hex snap = "aaaa03 000000 0800";
const Hex other_mac = "02000000000b";
const Hex a_to_b = "0a000001 0a000002";
const Hex b_to_a = "0a000002 0a000001";

Hex tunnel(unsigned protocol, const Hex& payload, const Hex& ends = a_to_b) {
  return "02000000000a" + other_mac + "0800" + ipv4(protocol, payload, "", "0000", ends);
}

Hex in_vxlan(const Hex& ends) {
  return tunnel(17, udp(4789, "08000000 00002a00" + his_frame()), ends);
}

std::vector<Form> link_forms() {
  const Hex ip = his_datagram();
  const Hex from_ds = "0000 01005e000016" + other_mac + "020000000001 0000";
  const Hex to_ds = "0000" + other_mac + "020000000001 01005e000016 0000";
  const Hex four = "0000" + repeated(other_mac, 3) + "0000 020000000001";
  return {
      {"Ethernet", 1, his_frame()},
      {"priority tag", 1, macs + "8100 e000 0800" + ip},
      {"stacked VLANs", 1, macs + "88a8 001e 8100 2064 0800" + ip, "eth0, VLAN 30, VLAN 100"},
      {"VN-Tag", 1, macs + "8926 00000000 0800" + ip},
      {"Cisco MetaData", 1, macs + "8909 010100010000 0800" + ip},
      {"Cisco ttag", 1, macs + "8988 000000000001 0800" + ip},
      {"Arista's stamp of 64 bits", 1, macs + "d28b 0001 0010 0000000100000002 0800" + ip},
      {"Arista's stamp of 48 bits", 1, macs + "d28b 0001 0120 000100000002 0800" + ip},
      {"Broadcom tag from a port", 281, macs + "00002005 0800" + ip, "eth0, switch port 5"},
      {"Broadcom tag to a port", 282, "20000020" + his_frame(), "eth0, switch port 5"},
      {"Marvell tag", 284, macs + "c0080001 0800" + ip, "eth0, switch port 1"},
      {"Marvell tag for a VLAN tag", 284, macs + "6008000a 0800" + ip,
       "eth0, switch port 1, VLAN 10"},
      {"Marvell tag with a type", 285, macs + "dada0000 40100000 0800" + ip, "eth0, switch port 2"},
      {"the same as Ethernet", 1, macs + "dada0000 40100000 0800" + ip, "eth0, switch port 2"},
      {"Juniper", 178, "4d474380 0003 030101" + his_frame()},
      {"Juniper without the link layer", 178, "4d474383 0003 030101 02000000" + ip, "eth0", 0},
      {"PBB", 1, repeated(other_mac, 2) + "88e7 00000007" + his_frame(), "eth0, I-SID 7"},
      {"SNAP", 1, macs + "0026" + snap + ip},
      {"LLC", 1, macs + "0021 060603" + ip},
      {"MPLS", 1, macs + "8847 00010040 00020140" + ip},
      {"pseudowire", 1, repeated(other_mac, 2) + "8847 00010140" + his_frame()},
      {"control word", 219, "00010140 00000001" + his_frame()},
      {"PPPoE", 1, macs + "8864 1100 0005 0020 0021" + ip, "eth0, PPPoE session 5"},
      {"PPP", 9, "ff03 0021" + ip, "eth0", 0},
      {"compressed PPP", 204, "01 21" + ip, "eth0", 0},
      {"Cisco HDLC", 104, "0f00 0800" + ip, "eth0", 0},
      {"BSD loopback", 0, "02000000" + ip, "eth0", 0},
      {"OpenBSD loopback", 108, "00000002" + ip, "eth0", 0},
      {"raw IP", 101, ip, "eth0", 0},
      {"cooked", 113, "0000 0001 0006 0200000000010000 0800" + ip},
      {"cooked v2", 276, "0800 0000 00000003 0001 00 06 0200000000010000" + ip, "eth0, ifindex 3"},
      {"NFLOG", 239, "02000000 05000a00 00000000 22000900" + ip, "eth0", 0},
      {"PPI", 192, "0000 0800 01000000" + his_frame()},
      {"PKTAP", 258, "0c000000 01000000 01000000" + his_frame()},
      {"802.11 from the access point", 105, "0802" + from_ds + snap + ip},
      {"802.11 with QoS and HT", 105, "8881" + to_ds + "0000 00000000" + snap + ip},
      {"802.11 between bridges", 105, "0803" + four + snap + ip},
      {"A-MSDU", 105,
       "8802" + from_ds + "8000" + macs + "0009 aaaa030000000806 00 00" + macs + "0026" + snap +
           ip},
      {"AVS", 163, "80211001 00000008 0802" + from_ds + snap + ip},
      {"radiotap with padding", 127,
       "0000 1900 03000080 00000000 00000000 0000000000000000 20 8801" + to_ds + "0000 ffff" +
           snap + ip},
  };
}

std::vector<Form> tunnel_forms() {
  const Hex ip = his_datagram();
  const Hex frame = his_frame();
  const auto between = [](const std::string& name) {
    return "eth0, " + name + " between 10.0.0.1 and 10.0.0.2";
  };
  return {
      {"IP in IP", 1, tunnel(4, ip), between("IP tunnel"), 0},
      {"GRE", 1, tunnel(47, "0000 0800" + ip), between("GRE"), 0},
      {"GRE with every field", 1, tunnel(47, "b000 6558 00000000 00000009 00000001" + frame),
       between("GRE 9")},
      {"GRE with metadata", 1, tunnel(47, "0000 8909 0800 010100010000" + ip), between("GRE"), 0},
      {"PPTP", 1, tunnel(47, "3081 880b 00200001 00000001 00000001 21" + ip), between("GRE"), 0},
      {"ERSPAN I", 1, tunnel(47, "0000 88be" + frame), between("ERSPAN")},
      {"ERSPAN II", 1, tunnel(47, "1000 88be 00000001 100a 0007 00000000" + frame),
       between("ERSPAN 7") + ", VLAN 10"},
      {"ERSPAN II with the tag kept", 1,
       tunnel(47, "1000 88be 00000001 100a 1807 00000000" + macs + "8100 000a 0800" + ip),
       between("ERSPAN 7") + ", VLAN 10"},
      {"ERSPAN III", 1,
       tunnel(47, "0000 22eb 2000 0007 00000000 0000 0001 0000000000000000" + frame),
       between("ERSPAN 7")},
      {"ERSPAN III of IP", 1, tunnel(47, "0000 22eb 2000 0007 00000000 0000 0800" + ip),
       between("ERSPAN 7"), 0},
      {"TZSP", 1, tunnel(17, udp(37008, "0100 0001 00 0a01c4 01" + frame)), between("TZSP")},
      {"VXLAN", 1, in_vxlan(a_to_b), between("VXLAN 42")},
      {"VXLAN-GPE", 1, tunnel(17, udp(4790, "0c000001 00002a00" + ip)), between("VXLAN 42"), 0},
      {"Geneve", 1, tunnel(17, udp(6081, "0100 6558 00002a00 00000000" + frame)),
       between("Geneve 42")},
  };
}

Form any_form(std::size_t index) {
  const auto links = link_forms();
  return index < links.size() ? links[index] : tunnel_forms()[index - links.size()];
}

std::size_t form_count() { return link_forms().size() + tunnel_forms().size(); }

Collector::Seen only_datagram(const Hex& datagram) {
  Decoding run;
  run.feed(datagram, 101);
  REQUIRE(run.seen.size() == 1);
  return run.seen[0];
}

}  // namespace

TEST_CASE("every encapsulation gives the same datagram, without padding or FCS") {
  const Form form = any_form(GENERATE(range(std::size_t{0}, form_count())));
  INFO(form.name);
  Decoding run;
  run.feed(form.frame + "a5a5a5a5", form.link_type);
  REQUIRE(run.seen.size() == 1);
  CHECK(unhex(run.seen[0].digits) == unhex(his));
  CHECK(static_cast<Envelope>(run.seen[0]) ==
        Envelope{ip("192.0.2.1"), ip("224.0.0.22"), 2, 1, true});
  CHECK(run.seen[0].missing == 0);
  CHECK(run.seen[0].station == form.station);
  CHECK(run.links() == Lines{form.link});
  CHECK(run.decoder.warnings().empty());
  CHECK(FrameDecoder::supports(form.link_type));
}

TEST_CASE("a VLAN tag that Linux leaves in a cooked frame counts only where others keep theirs") {
  Decoding run;
  run.feed("0004 0001 0006 0200000000010000 0800 0064 0800" + his_datagram(), 113);
  run.feed("0800 0000 00000003 0001 04 06 0200000000010000 4564 0800" + his_datagram(), 276);
  CHECK(run.links() == Lines{"eth0, VLAN 100", "eth0, ifindex 3"});
  CHECK(unhex(run.seen.at(1).digits) == unhex(his));
}

TEST_CASE("signalling that the snap length cuts is marked or counted, wherever the cut falls") {
  const Form form = any_form(GENERATE(range(std::size_t{0}, form_count())));
  const FrameBytes frame = unhex(form.frame);
  for (std::size_t missing = 1; missing <= frame.size(); ++missing) {
    INFO(form.name << " less " << missing);
    Decoding run;
    run.feed(frame, form.link_type, frame.size() - missing);
    if (missing < size_of(his)) {
      CHECK(run.seen.at(0).missing == missing);
      CHECK(run.decoder.dropped() == 0);
    } else {
      // UDP that has lost its ports is taken for data.
      const bool data = !run.seen.empty() && run.seen[0].protocol == ip_protocol::udp;
      CHECK((run.decoder.dropped() > 0 || data));
    }
    CHECK(run.decoder.warnings().size() == 1);
  }
}

TEST_CASE("Router Alert is found among other options, and not inside them") {
  CHECK(only_datagram(ipv4(2, his, "01 070304 94040000")).router_alert);
  CHECK_FALSE(only_datagram(ipv4(2, his, "070704 94040000 00")).router_alert);
  CHECK_FALSE(only_datagram(ipv4(2, his, "00000000 94040000")).router_alert);
  CHECK_FALSE(only_datagram(ipv4(2, his, "07000000 94040000")).router_alert);
  CHECK(only_datagram(ipv6(0, "3a00 00 05020000 00" + his)).router_alert);
  CHECK_FALSE(only_datagram(ipv6(0, "3a00 0104 05020000" + his)).router_alert);
  CHECK_FALSE(only_datagram(ipv6(60, "3a00 05020000 0100" + his)).router_alert);
  CHECK_FALSE(only_datagram(ipv4(4, ipv4(2, his), "94040000")).router_alert);
}

TEST_CASE("extension headers lead to the payload") {
  const Hex last_hop = "20010db8000000000000000000000009";
  const Hex chain = "3c00 05020000 0100  2b00 010400000000  2c02 0201 00000000" + last_hop +
                    "3300 0000 00000001  3a01 0000 00000100 00000001";
  const auto seen = only_datagram(ipv6(0, chain + his));
  CHECK(static_cast<Envelope>(seen) ==
        Envelope{ip("fe80::1"), ip("2001:db8::9"), 58, 1, true, true});
  CHECK(unhex(seen.digits) == unhex(his));
  CHECK(only_datagram(ipv6(43, "3a02 0200 00000000" + last_hop + his)).destination ==
        ip("ff02::16"));
}

TEST_CASE("a length of zero, as segmentation offload leaves it, means the whole frame") {
  const auto seen =
      only_datagram("4500 0000 0001 0000 0111 0000 c0000201 e8010101" + udp(9, "abcd"));
  CHECK(size_of(seen.digits) == 10);
}

TEST_CASE("other traffic on a tunnel's port stays as it is") {
  CHECK(only_datagram(ipv4(17, udp(4789, repeated("47", 40)))).protocol == ip_protocol::udp);
  CHECK(only_datagram(ipv4(17, udp(6081, repeated("47", 40)))).protocol == ip_protocol::udp);
}

TEST_CASE("both directions of a tunnel are one link, and other ends are another") {
  Decoding run;
  for (const Hex& ends : {a_to_b, Hex("0a000001 0a000003"), b_to_a}) run.feed(in_vxlan(ends));
  CHECK(run.seen.at(0).link == 0);
  CHECK(run.seen.at(1).link == 1);
  CHECK(run.seen.at(2).link == 0);
}

TEST_CASE("an overlay that floods to a group is one link") {
  Decoding run;
  run.feed(in_vxlan("0a000001 ef010101"));
  run.feed(in_vxlan(b_to_a));
  CHECK(run.links() == Lines{"eth0, VXLAN 42"});
}

TEST_CASE("frames that cannot be read are counted and named") {
  Decoding run;
  run.feed(macs, 189);
  run.feed(macs, 189);
  run.feed(macs + "0806 0001");
  run.feed(macs + "0800 4100 0014" + repeated("00", 16));
  const Hex wireless = "0000" + repeated(other_mac, 3) + "0000";
  run.feed("0841" + wireless + repeated("5a", 40), 105);
  run.feed("0000 0900 02000000 40 0801" + wireless + snap + his_datagram(), 127);
  CHECK(run.seen.empty());
  CHECK(run.decoder.dropped() == 1);
  CHECK(run.decoder.warnings([](int /*link_type*/) { return "USB_LINUX"; }) ==
        Lines{"2 frames of unsupported link type 189 (USB_LINUX) not read",
              "1 frame with a malformed link, tunnel or IP header not read",
              "1 frame with a bad FCS not read", "1 encrypted frame not read"});
}

TEST_CASE("802.11 retries and an access point's copy are left out") {
  using namespace std::chrono_literals;
  Decoding run;
  const auto feed = [&](Duration later, const Hex& control, const Hex& sequence) {
    run.now += later;
    run.feed(control + "0000" + repeated(other_mac, 3) + sequence + snap + his_datagram(), 105);
    return run.seen.size();
  };
  const Hex up = "0801";
  const Hex up_again = "0809";
  const Hex down = "0802";
  const Hex down_again = "080a";
  CHECK(feed(0ms, up, "1000") == 1);
  CHECK(feed(3ms, up_again, "1000") == 1);
  CHECK(feed(200ms, down, "7000") == 1);
  CHECK(feed(3ms, down_again, "7000") == 1);
  CHECK(run.decoder.warnings() ==
        Lines{"3 frames left out as an 802.11 retry, or as an access point's copy"});

  // The capture missed the first try of one, and the way up of the next but one.
  CHECK(feed(100ms, up_again, "2000") == 2);
  CHECK(feed(100ms, down, "8000") == 2);
  CHECK(feed(100ms, down, "9000") == 3);
  CHECK(feed(5s, up_again, "2000") == 4);
}

TEST_CASE("nesting is followed up to its limits") {
  Decoding run;
  Hex nested = his_datagram();
  for (unsigned depth = 0; depth < capture_limits::tunnel_depth; ++depth) nested = ipv4(4, nested);
  run.feed(nested, 101);
  CHECK(run.seen.size() == 1);
  CHECK_THROWS_WITH(run.feed(ipv4(4, nested), 101), contains("nested more than 8"));
  CHECK_THROWS_WITH(run.feed(macs + repeated("8100 0001", 100)), contains("more than 64 headers"));
}

TEST_CASE("links are counted up to their limit") {
  LinkTable links;
  const Place interface = links.interface("eth0");
  for (std::uint32_t id = 1; id < capture_limits::links; ++id) {
    links.inside(interface, {Passage::Kind::pbb, id});
  }
  CHECK_THROWS_AS(links.inside(interface, {Passage::Kind::pbb, 0}), CaptureLimit);
}

}  // namespace msnip::samples
