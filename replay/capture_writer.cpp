#include "replay/capture_writer.hpp"

#include <fmt/format.h>
#include <pcap/pcap.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <limits>

#include "msnip/replay/capture.hpp"

namespace msnip {

CaptureWriter::CaptureWriter(const std::string& path)
    : name_(path == "-" ? "standard output" : path), dumper_(nullptr, pcap_dump_close) {
  constexpr int snap_length = 262'144;
  const std::unique_ptr<pcap_t, void (*)(pcap_t*)> format(pcap_open_dead(DLT_EN10MB, snap_length),
                                                          pcap_close);
  if (!format) throw std::bad_alloc();
  // libpcap closes the stream that it is given, and standard output must outlive us.
  std::FILE* file = path == "-" ? fdopen(dup(STDOUT_FILENO), "wb") : std::fopen(path.c_str(), "wb");
  if (file == nullptr) fail(std::strerror(errno));
  dumper_.reset(pcap_dump_fopen(format.get(), file));
  if (!dumper_) fail(pcap_geterr(format.get()));
}

void CaptureWriter::write(Time time, Bytes frame, std::size_t cut) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  const auto count = seconds.time_since_epoch().count();
  if (count < 0 || count > std::numeric_limits<std::uint32_t>::max()) {
    fail("pcap holds only stamps from 1970 to 2106");
  }
  const auto size = static_cast<std::uint32_t>(frame.size());
  const pcap_pkthdr header{.ts = {count, (time - seconds).count()},
                           .caplen = size,
                           .len = static_cast<std::uint32_t>(size + cut)};
  pcap_dump(reinterpret_cast<u_char*>(dumper_.get()), &header, frame.data());
  if (std::ferror(pcap_dump_file(dumper_.get())) != 0) fail(std::strerror(errno));
}

void CaptureWriter::write(Time time, const Outgoing& datagram, const Framing& framing) {
  for (const FrameBytes& frame : build_frames(datagram, framing)) write(time, frame);
}

void CaptureWriter::flush() {
  if (pcap_dump_flush(dumper_.get()) != 0) fail(std::strerror(errno));
}

void CaptureWriter::fail(std::string_view cause) const {
  throw CaptureError(fmt::format("cannot write {}: {}", name_, cause));
}

}  // namespace msnip
