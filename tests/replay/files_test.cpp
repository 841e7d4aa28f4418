#include <archive.h>
#include <archive_entry.h>
#include <pcap/pcap.h>

#include <array>
#include <memory>
#include <utility>

#include "replay/capture/open_file.hpp"
#include "replay/capture/record_reader.hpp"
#include "replay/capture_writer.hpp"
#include "replay/limits.hpp"
#include "src/wire/text.hpp"
#include "tests/replay/samples.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

FrameBytes compressed(Bytes bytes, const char* filter) {
  FrameBytes out(bytes.size() + 1024);
  std::size_t used = 0;
  archive* writer = archive_write_new();
  archive_entry* entry = archive_entry_new();
  archive_entry_set_filetype(entry, AE_IFREG);
  archive_write_add_filter_by_name(writer, filter);
  archive_write_set_format_raw(writer);
  archive_write_set_bytes_in_last_block(writer, 1);
  archive_write_open_memory(writer, out.data(), out.size(), &used);
  archive_write_header(writer, entry);
  archive_write_data(writer, bytes.data(), bytes.size());
  archive_entry_free(entry);
  archive_write_free(writer);
  out.resize(used);
  return out;
}

/// Holds our reader against libpcap's, record by record, and returns how many there were.
std::size_t compare_with_libpcap(const std::string& path) {
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  const std::unique_ptr<pcap_t, void (*)(pcap_t*)> theirs(
      pcap_open_offline(path.c_str(), error.data()), pcap_close);
  if (!theirs) return 0;
  RecordReader ours(open_file(path));
  pcap_pkthdr* header = nullptr;
  const u_char* data = nullptr;
  CaptureRecord record;
  std::size_t count = 0;
  int status = 0;
  for (; (status = pcap_next_ex(theirs.get(), &header, &data)) == 1; ++count) {
    REQUIRE(ours.next(record));
    // libpcap trims a record that exceeds the file's snap length. Like Wireshark, we do not.
    const bool trimmed = std::cmp_equal(header->caplen, pcap_snapshot(theirs.get()));
    const std::size_t size = trimmed ? header->caplen : record.bytes.size();
    CHECK(hex(record.bytes).substr(0, 2 * size) == hex({data, header->caplen}));
    CHECK(record.length == header->len);
    if (!record.timed) continue;
    // libpcap takes the seconds of a pcap file for signed.
    const Duration since = record.time.time_since_epoch();
    CHECK(static_cast<std::uint32_t>(since / 1s) == static_cast<std::uint32_t>(header->ts.tv_sec));
    CHECK((since % 1s).count() == header->ts.tv_usec);
  }
  if (status == PCAP_ERROR_BREAK) CHECK_FALSE(ours.next(record));
  return count;
}

}  // namespace

TEST_CASE("pcap is read in either byte order and resolution, past 2038") {
  const bool little = GENERATE(true, false);
  const auto [magic, fraction, extra] = GENERATE(
      table<std::uint32_t, std::uint32_t, Hex>({{0xa1b2c3d4, 250'000, ""},
                                                {0xa1b23c4d, 250'000'999, ""},
                                                {0xa1b2cd34, 250'000, "0000000000000000"}}));
  const auto n = [little](std::uint64_t value, std::size_t size = 4) {
    return number(value, size, little);
  };
  const Folder folder;
  const std::string path = folder.write(
      "x", n(magic) + n(2, 2) + n(4, 2) + n(0, 8) + n(65535) + n(0x24000001) + n(4'000'000'000) +
               n(fraction) + repeated(n(size_of(his_frame())), 2) + extra + his_frame());
  CHECK(Reading({path}).seen.at(0).time == Time(4'000'000'000s + 250ms));
  CHECK(compare_with_libpcap(path) == 1);
}

TEST_CASE("what is written is read back as libpcap reads it, across many buffers") {
  const Folder folder;
  CaptureWriter writer(folder.path("x.pcap"));
  for (std::size_t size = 0; size < 200'000; size = size * 9 / 8 + 1) {
    writer.write(Time(size * 1001us), FrameBytes(size, static_cast<std::uint8_t>(size)));
  }
  writer.flush();
  CHECK(compare_with_libpcap(folder.path("x.pcap")) > 80);
}

TEST_CASE("the writer names what went wrong") {
  CHECK_THROWS_WITH(CaptureWriter(Folder().path("no/x")), contains("no/x: No such file"));
  CaptureWriter full("/dev/full");
  CHECK_THROWS_WITH(full.write(Time(-1s), unhex(his)), contains("1970"));
  CHECK_THROWS_WITH(full.flush(), contains("No space left"));
}

TEST_CASE("a file cut anywhere is read up to the cut") {
  const FrameBytes file = unhex(pcap({1, 2}));
  const Folder folder;
  for (std::size_t size = size_of(pcap({1})) + 1; size < file.size(); ++size) {
    const Reading reading({folder.write("x", Bytes(file).first(size))});
    CHECK(reading.packets == 1);
    CHECK_THAT(reading.warnings.at(0), contains("cut short"));
  }
}

TEST_CASE("compression is known by content, also in several streams") {
  const char* filter = GENERATE("gzip", "zstd", "lz4", "xz", "bzip2");
  INFO(filter);
  const FrameBytes file = unhex(pcap({1, 2, 3}));
  const Reading reading = read(hex(compressed(Bytes(file).first(90), filter)) +
                               hex(compressed(Bytes(file).subspan(90), filter)));
  CHECK(reading.packets == 3);
  CHECK(reading.warnings.empty());
  CHECK_THROWS_AS(read(hex(compressed(file, filter)).substr(0, 24)), CaptureError);
}

TEST_CASE("a cut gzip file is read up to the cut") {
  FrameBytes file = compressed(unhex(pcap({1, 2, 3})), "gzip");
  file.resize(file.size() - 11);
  const Reading reading = read(hex(file));
  CHECK(reading.packets == 2);
  CHECK_THAT(reading.warnings.at(0), contains("ends early"));
}

TEST_CASE("a cut in compressed data is not taken for corruption") {
  const char* filter = GENERATE("gzip", "zstd", "lz4", "xz", "bzip2");
  INFO(filter);
  const FrameBytes first = compressed(unhex(pcap({1}) + repeated(Hex(32, '0'), 20'000)), filter);
  const FrameBytes second = compressed(FrameBytes(1600), filter);
  const Reading reading = read(hex(first) + hex(Bytes(second).first(second.size() - 3)));
  CHECK(reading.seen.size() == 1);
  CHECK_FALSE(reading.corrupt);
  CHECK_THAT(reading.warnings.at(0), contains("ends early"));
}

TEST_CASE("a failed checksum marks the packets as corrupt, also behind a bad record") {
  const Hex oversized = "0000000000000000 01001000 01001000";
  const Hex rest = GENERATE_COPY(Hex(), oversized + Hex(1'000'000, '0'));
  FrameBytes file = compressed(unhex(pcap({1}) + rest), "gzip");
  CHECK_FALSE(read(hex(file)).corrupt);
  file[file.size() - 8] ^= 1U;
  const Reading reading = read(hex(file));
  CHECK(reading.corrupt);
  CHECK_THAT(reading.limit.value(), contains("incorrect data check"));
}

TEST_CASE("progress is asked for while a small file expands") {
  struct Impatient : Collector {
    bool progress(std::uint64_t /*bytes_read*/) override { return seen.empty(); }
  } sink;
  constexpr std::size_t empty_records = 500'000;
  FrameBytes file = unhex(pcap({1}));
  file.resize(file.size() + 16 * empty_records);
  const Folder folder;
  const std::vector paths{folder.write("x", compressed(file, "gzip"))};
  CHECK(read_captures(paths, sink).packets < empty_records / 2);
}

TEST_CASE("a decompression bomb reaches a limit") {
  // A pcapng section, and the start of an unknown block of 4 GB.
  const FrameBytes start =
      unhex("0a0d0d0a 1c000000 4d3c2b1a 01000000 ffffffffffffffff 1c000000 77000000 000000f0");
  const Hex zeros = hex(compressed(FrameBytes(capture_limits::mebibyte), "zstd"));
  CHECK_THAT(read(hex(compressed(start, "zstd")) + repeated(zeros, 1000)).limit.value(),
             contains("decompression bomb"));
}

TEST_CASE("a zstd window past the limit is not taken for damage") {
  // One raw block of 24 bytes, in a frame whose window is 2^27 bytes, or 2^28.
  const auto frame = [](const Hex& window) { return "28b52ffd 00" + window + "c10000" + pcap({}); };
  CHECK_FALSE(read(frame("88")).limit);
  CHECK_THAT(read(frame("90")).limit.value(), contains("128 MiB") && contains("--long=31"));
}

TEST_CASE("a packet past the size limit ends the reading") {
  const Reading reading = read(pcap({1}) + "0000000000000000 01001000 01001000");
  CHECK(reading.packets == 1);
  CHECK_THAT(reading.limit.value(), contains("1048577 bytes"));
}

TEST_CASE("what is no capture is refused by name") {
  const Folder folder;
  CHECK_THROWS_WITH(read(""), contains("x.pcap: the file is empty"));
  CHECK_THROWS_WITH(read("d4c3b2a1 0200"), contains("its header"));
  CHECK_THROWS_WITH(read("68656c6c6f"), contains("not a pcap or pcapng"));
  CHECK_THROWS_WITH(read("504b0304"), contains("unpack"));
  CHECK_THROWS_WITH(Reading({folder.path("")}), contains("Is a directory"));
  CHECK_THROWS_WITH(Reading({"-", "-"}), contains("only once"));
  CHECK_THROWS_WITH(
      Reading({folder.write("it's", "736e6f6f70000000")}),
      contains("Sun snoop") && contains("editcap -F pcapng '") && contains("it'\\''s' "));
}

TEST_CASE("a missing file fails before any is read") {
  const Folder folder;
  const std::vector paths{folder.write("a", pcap({1})), folder.path("typo")};
  Collector sink;
  CHECK_THROWS_WITH(read_captures(paths, sink), contains("typo: No such file"));
  CHECK(sink.seen.empty());
}

TEST_CASE("progress can stop the reading, without a warning") {
  struct Impatient : Collector {
    bool progress(std::uint64_t /*bytes_read*/) override { return false; }
  } sink;
  const Folder folder;
  const std::string path = folder.write("x", pcap({1}));
  std::filesystem::resize_file(path, 64 * capture_limits::mebibyte);
  const CaptureSummary summary = read_captures(std::vector{path}, sink);
  CHECK(sink.seen.size() == 1);
  CHECK(summary.packets < 4 * capture_limits::mebibyte / 16);
  for (const std::string& warning : summary.warnings) CHECK_THAT(warning, !contains("cut short"));
}

// Run it by its tag, with MSNIP_CAPTURES set to a folder of captures.
TEST_CASE("any captures are read as libpcap reads them", "[.libpcap]") {
  const char* folder = std::getenv("MSNIP_CAPTURES");
  REQUIRE(folder != nullptr);
  std::size_t records = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    INFO(entry.path());
    if (entry.is_regular_file()) records += compare_with_libpcap(entry.path());
  }
  CHECK(records > 0);
}

}  // namespace msnip::samples
