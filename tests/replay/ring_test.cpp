#include <utility>

#include "tests/replay/samples.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

using Parts = std::vector<std::pair<std::string, Hex>>;

Reading read_parts(const Parts& parts, std::optional<bool> ring = {}) {
  const Folder folder;
  std::vector<std::string> paths;
  for (const auto& [name, content] : parts) paths.push_back(folder.write(name, content));
  return Reading(paths, {ring});
}

}  // namespace

TEST_CASE("a ring buffer is one capture, in stamp order") {
  const auto [earlier, later] = GENERATE(table<std::string, std::string>({
      {"x_00009_20260101120000.pcapng", "x_00010_20260101130000.pcapng.gz"},
      {"x_20260101120000_00001", "x_20260101130000_00002"},
      {"x1.pcap", "x1.pcap1"},
      {"x.pcap9", "x.pcap10"},
      {"x.pcap4", "x.pcap0"},
  }));
  INFO(earlier);
  const Reading reading = read_parts({{later, pcap({5000})}, {earlier, pcap({10, 20})}});
  CHECK(reading.captures == 1);
  CHECK(reading.links.size() == 1);
  CHECK(reading.warnings.empty());
  CHECK_THAT(reading.files.at(1).name, contains(later));
  CHECK(reading.files.at(1).first_frame == 3);
  CHECK(reading.seen.at(2).frame == 3);
}

TEST_CASE("numbered files are joined only if they follow on closely, and that is said") {
  const auto after = [](std::uint32_t second) {
    return read_parts({{"run1.pcap", pcap({10, 20})}, {"run2.pcap", pcap({second})}});
  };
  CHECK(after(80).captures == 1);
  CHECK_THAT(after(80).warnings.at(0), contains("joined"));
  CHECK(after(81).captures == 2);
  CHECK(after(19).captures == 2);
}

TEST_CASE("unrelated files are separate captures, in the order given") {
  const Reading reading = read_parts({{"b.pcap", pcap({20})}, {"a.pcap", pcap({19})}});
  CHECK(reading.captures == 2);
  CHECK_THAT(reading.links.at(0), contains("b.pcap"));
  CHECK(reading.seen.at(1).link == 1);
}

TEST_CASE("a ring buffer is not joined across a missing part") {
  const Reading reading = read_parts({{"x.pcap1", pcap({10})}, {"x.pcap3", pcap({30})}});
  CHECK(reading.captures == 2);
  CHECK_THAT(reading.warnings.at(0), contains("does not follow on"));
}

TEST_CASE("parts without packets do not break a ring buffer") {
  const Reading reading = read_parts(
      {{"x.pcap3", pcap({30})}, {"x.pcap2", pcap({})}, {"x.pcap4", ""}, {"x.pcap1", pcap({10})}});
  CHECK(reading.captures == 1);
  CHECK_THAT(reading.warnings.at(0), contains("x.pcap4: the file is empty"));
}

TEST_CASE("a part that is cut before its header does not lose the others") {
  const Hex cut = GENERATE("d4c3b2a1 0200", "28b52ffd 0088 c10000 d4c3");
  const Reading reading = read_parts({{"x.pcap1", pcap({10})}, {"x.pcap2", cut}});
  CHECK(reading.packets == 1);
  CHECK_THAT(reading.warnings.at(0), contains("x.pcap2: the "));
}

TEST_CASE("a cut in the middle of a ring buffer counts as a drop") {
  CHECK(read_parts({{"x.pcap1", pcap({10}) + "00"}, {"x.pcap2", pcap({20})}}).dropped == 1);
  CHECK(read_parts({{"x.pcap1", pcap({10})}, {"x.pcap2", pcap({20}) + "00"}}).dropped == 0);
}

TEST_CASE("the user's word outranks names and stamps") {
  const Reading joined = read_parts({{"a", pcap({900})}, {"b", pcap({10})}}, true);
  CHECK(joined.captures == 1);
  CHECK(joined.seen.at(0).time == Time(10s));
  CHECK(read_parts({{"x.pcap1", pcap({10})}, {"x.pcap2", pcap({20})}}, false).captures == 2);
}

}  // namespace msnip::samples
