#include "tests/replay/samples.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

/// Spells pcapng blocks in one byte order.
struct Blocks {
  bool little = true;

  [[nodiscard]] Hex n(std::uint64_t value, std::size_t size) const {
    return number(value, size, little);
  }
  static Hex padded(const Hex& digits) { return digits + repeated("00", -size_of(digits) % 4); }

  [[nodiscard]] Hex block(std::uint32_t type, const Hex& body) const {
    const Hex length = n(12 + size_of(padded(body)), 4);
    return n(type, 4) + length + padded(body) + length;
  }
  [[nodiscard]] Hex option(unsigned code, const Hex& value) const {
    return n(code, 2) + n(size_of(value), 2) + padded(value);
  }
  [[nodiscard]] Hex section(unsigned major = 1) const {
    return block(0x0a0d0d0a, n(0x1a2b3c4d, 4) + n(major, 2) + "0000 ffffffffffffffff");
  }
  [[nodiscard]] Hex interface(const Hex& options = "", unsigned link_type = 1,
                              unsigned snap_length = 0) const {
    return block(1, n(link_type, 2) + "0000" + n(snap_length, 4) + options);
  }
  [[nodiscard]] Hex packet(unsigned id, std::uint64_t ticks = 0, const Hex& options = "",
                           const Hex& frame = his_frame()) const {
    return block(6, n(id, 4) + n(ticks >> 32U, 4) + n(ticks, 4) +
                        repeated(n(size_of(frame), 4), 2) + padded(frame) + options);
  }
  [[nodiscard]] Hex statistics(unsigned code, std::uint64_t count) const {
    return block(5, n(0, 12) + option(code, n(count, 8)));
  }
};

}  // namespace

TEST_CASE("interfaces keep their links from one section to the next") {
  const Blocks a{true};
  const Blocks b{false};
  const Reading reading =
      read(a.section() + a.interface(a.option(2, "6130")) + a.interface(a.option(2, "6131"), 101) +
           a.packet(0) + a.packet(1, 0, "", his_datagram()) +  //
           b.section() + b.interface(b.option(2, "613100")) + b.interface(b.option(2, "6131")) +
           b.interface() + b.packet(0) + b.packet(1) + b.packet(2));
  CHECK(reading.links == std::vector<std::string>{"a0", "a1", "a1 (2)", "interface 2"});
  REQUIRE(reading.seen.size() == 5);
  CHECK(reading.seen[2].link == reading.seen[1].link);
}

TEST_CASE("stamps follow the interface's resolution and offset, and stay in range") {
  const Blocks b{GENERATE(true, false)};
  const auto stamp = [&b](const Hex& options, std::uint64_t ticks) {
    return read(b.section() + b.interface(options) + b.packet(0, ticks))
        .seen.at(0)
        .time.time_since_epoch();
  };
  CHECK(stamp("", 1'500'000) == 1500ms);
  CHECK(stamp(b.option(9, "09"), 4'400'000'000'123'456'789) == 4'400'000'000'123'456us);
  CHECK(stamp(b.option(9, "03"), 1'700'000'000'001) == 1'700'000'000'001ms);
  CHECK(stamp(b.option(9, "8a"), 1536) == 1500ms);
  CHECK(stamp(b.option(14, b.n(100, 8)), 1) == 100s + 1us);
  CHECK(stamp(b.option(14, b.n(1ULL << 63U, 8)), 1) == 0s);
  CHECK(stamp(b.option(9, "00"), ~0ULL) == std::chrono::seconds(1LL << 33U));
}

TEST_CASE("frames are numbered as in Wireshark, whatever blocks lie between") {
  const Blocks b{GENERATE(true, false)};
  const Hex size = b.n(size_of(his_frame()), 4);
  const Reading reading =
      read(b.section() + b.interface("", 1, 41) + b.block(0x77, "abcd") + b.packet(0, 5) +
           b.block(0xbad, "00000000") +
           b.block(3, size + his_frame().substr(0, his_frame().size() - 7)) +
           b.block(2, "0000" + b.n(3, 2) + b.n(0, 8) + size + size + his_frame()));
  REQUIRE(reading.seen.size() == 3);
  CHECK(reading.packets == 3);
  CHECK(reading.seen[0].frame == 1);
  CHECK(reading.seen[1].frame == 3);
  CHECK_FALSE(reading.seen[1].timed);
  CHECK(reading.seen[1].missing == 3);
  CHECK(reading.seen[2].timed);
  CHECK(reading.dropped == 3);
}

TEST_CASE("each reported drop counts once") {
  const Blocks b;
  const Hex start = b.section() + b.interface();
  const Hex gap = b.packet(0, 0, b.option(4, b.n(2, 8)));
  CHECK(read(start + gap + gap).dropped == 4);
  CHECK(read(start + gap + b.statistics(5, 2)).dropped == 2);
  CHECK(read(start + b.statistics(5, 2) + b.statistics(5, 3) + b.statistics(7, 1)).dropped == 4);
  CHECK(read(start + b.statistics(5, ~0ULL)).dropped == 0);
  CHECK(read(start + gap + start + gap).warnings.at(0) == "4 packets dropped while capturing");
  CHECK(read(start + b.packet(0, 0, b.option(2, b.n(1U << 24U, 4)))).dropped == 1);
}

TEST_CASE("damage ends a pcapng file with a warning, and loses nothing before it") {
  const Blocks b;
  const auto [damage, cause] = GENERATE_COPY(table<Hex, std::string>({
      {"06000000 00000000 00000000", "too short"},
      {"77000000 0c000000 10000000", "lengths differ"},
      {"77000000 00000010 00000000", "cut short"},
      {b.packet(1), "not described"},
      {b.block(6, b.n(0, 12) + "ff000000 ff000000"), "longer than its block"},
      {b.section(2), "version 2"},
      {"0a0d0d0a 1c000000 00000000", "byte-order"},
  }));
  const Reading reading = read(b.section() + b.interface() + b.packet(0) + damage + b.packet(0));
  CHECK(reading.packets == 1);
  CHECK_THAT(reading.warnings.at(0), contains(cause));
}

TEST_CASE("oversized blocks and endless interfaces reach a limit") {
  const Blocks b;
  CHECK_THAT(read(b.section() + "06000000 00000010 00000000").limit.value(),
             contains("268435456 bytes"));
  CHECK_THAT(read(b.section() + repeated(b.interface(), 65'537)).limit.value(),
             contains("65536 interfaces"));
}

}  // namespace msnip::samples
