#include "replay/capture/record_reader.hpp"

#include "replay/capture/advice.hpp"
#include "replay/capture/decompress.hpp"
#include "src/wire/text.hpp"

namespace msnip {

RecordReader::RecordReader(Input input, std::string name)
    : name_(std::move(name)),
      compressed_(is_compressed(input)),
      input_(decompressed(std::move(input))) {
  if (begin_part()) return;
  const StrayText::Run front = StrayText::ahead(input_, [](Bytes /*rest*/) { return false; });
  if (input_.peek(front.size + 1).size() > front.size) text_.remove(input_, front);
  if (!begin_part()) throw Unreadable(advice(input_, name_));
}

bool RecordReader::begin_part() {
  auto pcap = PcapReader::recognise(input_, frames());
  auto pcapng = pcap ? std::nullopt : PcapngReader::recognise(input_, frames());
  if (!pcap && !pcapng) return false;
  if (pcapng_)
    dropped_in_earlier_parts_ = add_counts(dropped_in_earlier_parts_, pcapng_->dropped());
  if (pcap_ && pcap_->cut()) ++cut_parts_;
  pcap_ = pcap;
  pcapng_ = std::move(pcapng);
  ++part_;
  return true;
}

void RecordReader::explain_failure() {
  // A bad record can be the first sign of damage that only the checksum at the end proves.
  try {
    if (compressed_) input_.skip(SIZE_MAX);
  } catch (const CutShort&) {
    throw_corrupt("a record is bad, and no checksum follows");
  }
  try {
    throw;
  } catch (const Mangled& mangled) {
    throw Corrupt(compressed_ ? "once decompressed to FILE, " + advice(mangled.cause, "FILE")
                              : advice(mangled.cause, name_));
  }
}

const std::vector<std::string>& RecordReader::interfaces() const {
  static const std::vector<std::string> unnamed(1);
  return pcapng_ ? pcapng_->interfaces() : unnamed;
}

FrameNumber RecordReader::frames() const {
  if (pcap_) return pcap_->frames();
  return pcapng_ ? pcapng_->frames() : 0;
}

std::uint64_t RecordReader::dropped() const {
  return add_counts(add_counts(dropped_in_earlier_parts_, text_.dropped()),
                    pcapng_ ? pcapng_->dropped() : 0);
}

std::vector<std::string> RecordReader::warnings() const {
  std::vector<std::string> lines;
  if (text_.any()) lines.push_back(text_.warning());
  if (part_ > 1) {
    lines.push_back(fmt::format(
        "it is {} captures in a row, as >> or cat makes them; each is checked on its own", part_));
  }
  if (cut_parts_ > 0) {
    lines.push_back(
        fmt::format("{} cut short in the middle of a packet", counted(cut_parts_, "part")));
  }
  return lines;
}

}  // namespace msnip
