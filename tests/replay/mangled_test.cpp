#include <string_view>

#include "src/wire/text.hpp"
#include "tests/replay/samples.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

Hex digits_of_text(std::string_view text) { return hex(FrameBytes(text.begin(), text.end())); }

Hex opening_words() { return digits_of_text("tcpdump: listening on eth0, link-type EN10MB\n"); }

Hex closing_words() {
  return digits_of_text(
      "3 packets captured\n5 packets received by filter\n2 packets dropped by kernel\n");
}

/// Without spaces, so that it can be cut at any byte.
Hex three_packets() { return hex(unhex(pcap({1'700'000'000, 1'700'000'001, 1'700'000'002}))); }

void check_all_are_whole(const Reading& reading) {
  for (const auto& packet : reading.seen) CHECK(unhex(packet.digits) == unhex(his));
  CHECK_FALSE(reading.limit);
  CHECK_FALSE(reading.unjudged);
}

}  // namespace

TEST_CASE("text before or behind a capture is left out, with a warning") {
  const Reading reading =
      read(GENERATE(opening_words() + three_packets(), three_packets() + closing_words(),
                    digits_of_text("Password: ") + three_packets()));
  CHECK(reading.seen.size() == 3);
  check_all_are_whole(reading);
  CHECK_THAT(reading.warnings.at(0), contains("text that is no part of the capture"));
}

TEST_CASE("tcpdump's closing lines are left out wherever they land, and their drops count") {
  const Hex file = three_packets();
  for (std::size_t at = 2 * size_of(pcap({})); at <= file.size(); at += 2) {
    INFO("at byte " << at / 2);
    const Reading reading =
        read(opening_words() + file.substr(0, at) + closing_words() + file.substr(at));
    CHECK(reading.seen.size() == 3);
    CHECK(reading.dropped == 2);
    check_all_are_whole(reading);
  }
}

TEST_CASE("a capture that was appended is one of its own, and its frames count on") {
  const Reading reading = read(pcap({1, 2}) + closing_words() + opening_words() + pcap({500}));
  CHECK(reading.captures == 2);
  CHECK(reading.seen.at(2).frame == 3);
  CHECK(reading.links == std::vector<std::string>{"interface 0", "part 2"});
  CHECK_THAT(reading.warnings.at(1), contains("2 captures in a row"));
}

TEST_CASE("a capture that was appended to half a record is read, and the half is not") {
  const Hex file = three_packets();
  for (std::size_t at = 2 * size_of(pcap({1, 2})) + 2; at < file.size(); at += 2) {
    INFO("at byte " << at / 2);
    // A header that just fills the record cannot be told from one that the packet carries.
    if (file.size() - at == 2 * size_of(pcap({}))) continue;
    const Reading reading = read(file.substr(0, at) + file);
    CHECK(reading.seen.size() == 5);
    check_all_are_whole(reading);
    CHECK_THAT(reading.warnings.at(1), contains("1 part cut short"));
  }
}

TEST_CASE("a packet may carry a capture's header, or tcpdump's words") {
  const Hex frame = macs + "0800" + ipv4(17, udp(9, pcap({}) + closing_words()));
  const Hex record = number(1, 8, true) + repeated(number(size_of(frame), 4, true), 2) + frame;
  const Reading reading = read(opening_words() + pcap({1}) + record + record);
  CHECK(reading.packets == 3);
  CHECK(reading.captures == 1);
  CHECK(reading.dropped == 0);
}

TEST_CASE("damage hides the rest of a file, so it must not pass as a cut does") {
  CHECK_FALSE(read(pcap({1}) + "02000000 00000000 40000000 40000000 0100").unjudged);
  const Reading reading = read(pcap({1}) + "02000000 ffffffff 00000100 00000000" + his_frame());
  CHECK(reading.seen.size() == 1);
  CHECK_THAT(reading.warnings.at(0), contains("damaged"));
  CHECK(reading.unjudged);
}

}  // namespace msnip::samples
