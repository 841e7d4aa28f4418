#include "replay/live/pcapng_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "msnip/replay/capture.hpp"
#include "replay/live/append.hpp"

namespace msnip::live {
namespace {

void append_aligned(FrameBytes& bytes, const auto& more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
  bytes.resize((bytes.size() + 3) / 4 * 4);
}

}  // namespace

// All numbers are big-endian, which the first one tells a reader.
PcapngWriter::PcapngWriter(const std::string& path)
    : path_(path), file_(std::fopen(path.c_str(), "wb"), std::fclose) {
  if (!file_) fail();
  FrameBytes section;
  append_number(section, 0x1a2b3c4d, 4);
  append_number(section, 0x0001'0000, 4);  // version 1.0
  append_number(section, UINT64_MAX, 8);   // of unknown length
  write_block(0x0a0d0d0a, section);
}

void PcapngWriter::add_interface(const std::string& name, std::uint16_t link_type) {
  constexpr std::uint16_t name_option = 2;
  FrameBytes description;
  append_number(description, link_type, 2);
  append_number(description, 0, 6);  // reserved, and no snap length
  append_number(description, name_option, 2);
  append_number(description, name.size(), 2);
  append_aligned(description, name);
  append_number(description, 0, 4);  // the end of the options
  write_block(1, description);
}

void PcapngWriter::write(std::size_t interface, const CapturedFrame& frame) {
  FrameBytes packet;
  append_number(packet, interface, 4);
  append_number(packet, static_cast<std::uint64_t>(frame.time.time_since_epoch().count()), 8);
  append_number(packet, frame.bytes.size(), 4);
  append_number(packet, std::max(frame.length, frame.bytes.size()), 4);
  append_aligned(packet, frame.bytes);
  write_block(6, packet);
}

void PcapngWriter::write_block(std::uint32_t type, const FrameBytes& body) {
  FrameBytes block;
  append_number(block, type, 4);
  append_number(block, body.size() + 12, 4);
  append_aligned(block, body);
  append_number(block, body.size() + 12, 4);
  if (std::fwrite(block.data(), block.size(), 1, file_.get()) != 1) fail();
  if (std::fflush(file_.get()) != 0) fail();
}

void PcapngWriter::fail() const {
  throw CaptureError(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

}  // namespace msnip::live
