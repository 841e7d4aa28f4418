#include "tests/replay/samples.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "src/wire/text.hpp"

namespace msnip::samples {

std::size_t size_of(const Hex& digits) { return unhex(digits).size(); }

Hex number(std::uint64_t value, std::size_t size, bool little) {
  std::vector<std::uint8_t> bytes;
  for (; bytes.size() < size; value >>= 8U) bytes.push_back(static_cast<std::uint8_t>(value));
  if (!little) std::ranges::reverse(bytes);
  return hex(bytes);
}

Hex repeated(const Hex& digits, std::size_t times) {
  Hex all;
  while (times-- > 0) all += digits;
  return all;
}

Hex ipv4(unsigned protocol, const Hex& payload, const Hex& options, const Hex& place,
         const Hex& addresses) {
  const std::size_t header = 20 + size_of(options);
  return number(0x40 + header / 4, 1) + "00" + number(header + size_of(payload), 2) + "0001" +
         place + "01" + number(protocol, 1) + "0000" + addresses + options + payload;
}

Hex ipv6(unsigned next_header, const Hex& payload) {
  return "60000000" + number(size_of(payload), 2) + number(next_header, 1) + "01" +
         "fe800000000000000000000000000001 ff020000000000000000000000000016" + payload;
}

Hex udp(unsigned port, const Hex& payload) {
  return "c000" + number(port, 2) + number(8 + size_of(payload), 2) + "0000" + payload;
}

Hex his_datagram() { return ipv4(2, his, "94040000"); }
Hex his_frame() { return macs + "0800" + his_datagram(); }

Hex pcap(const std::vector<std::uint32_t>& seconds) {
  Hex file = "d4c3b2a1 0200 0400 00000000 00000000 ffff0000 01000000";
  const Hex size = number(size_of(his_frame()), 4, true);
  for (const std::uint32_t second : seconds) {
    file += number(second, 8, true) + repeated(size, 2) + his_frame();
  }
  return file;
}

void Collector::packet(const Packet& packet) {
  seen.push_back({packet, hex(packet.payload)});
  seen.back().payload = {};
}

Folder::Folder() {
  std::string name = std::filesystem::temp_directory_path() / "msnip-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  root_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string Folder::write(const std::string& name, Bytes bytes) const {
  std::ofstream(path(name), std::ios::binary)
      .write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  return path(name);
}

std::string Folder::write(const std::string& name, const Hex& digits) const {
  return write(name, unhex(digits));
}

Reading::Reading(const std::vector<std::string>& paths, const CaptureOptions& options) {
  static_cast<CaptureSummary&>(*this) = read_captures(paths, *this, options);
}

Reading read(const Hex& file) { return Reading({Folder().write("x.pcap", file)}); }

}  // namespace msnip::samples
