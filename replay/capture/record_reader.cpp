#include "replay/capture/record_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "replay/capture/decompress.hpp"

namespace msnip {
namespace {

std::string shell_word(const std::string& text) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("+,-./:=@_").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::ranges::all_of(text, plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

/// What the input is, now that it is neither pcap nor pcapng, and what to do about it.
std::string other_format_advice(Input& input, const std::string& name) {
  using namespace std::string_view_literals;
  constexpr std::array<std::pair<std::string_view, std::string_view>, 12> formats{{
      {"snoop\0\0\0"sv, "a Sun snoop"},
      {"GMBU", "a Microsoft Network Monitor"},
      {"RTSS", "a Microsoft Network Monitor"},
      {"XCP\0"sv, "a NetXRay or Windows Sniffer"},
      {"TRSNIFF data", "a DOS Sniffer"},
      {"iptrace ", "an AIX iptrace"},
      {"\x7fver", "an OmniPeek"},
      {"ObserverPktBuffer", "a Viavi Observer"},
      {"TR\0d\0"sv, "an HP-UX nettl"},
      {"\x05VNF", "a Visual Networks"},
      {"\xaa\xaa\xaa\xaa", "an InfoVista 5View"},
      {"btsnoop\0"sv, "a Bluetooth btsnoop"},
  }};
  if (input.peek(1).empty()) return "the file is empty";
  if (input.starts_with("PK\3\4") || input.starts_with("7z\xbc\xaf")) {
    return "an archive, not a capture; unpack it first";
  }
  const std::string command =
      fmt::format("editcap -F pcapng {} converted.pcapng", shell_word(name));
  for (const auto& [magic, format] : formats) {
    if (input.starts_with(magic)) {
      return fmt::format("{} capture, not pcap or pcapng; convert it with: {}", format, command);
    }
  }
  return "not a pcap or pcapng capture; if Wireshark can open it, convert it with: " + command;
}

}  // namespace

RecordReader::RecordReader(Input input, const std::string& name)
    : compressed_(is_compressed(input)),
      input_(decompressed(std::move(input))),
      pcap_(PcapReader::recognise(input_)) {
  if (!pcap_) pcapng_ = PcapngReader::recognise(input_);
  if (!pcap_ && !pcapng_) throw Unreadable(other_format_advice(input_, name));
}

void RecordReader::verify_compression() {
  try {
    if (compressed_) input_.skip(SIZE_MAX);
  } catch (const CutShort&) {
    throw Corrupt("the compressed data is damaged (a record is bad, and no checksum follows)");
  }
}

const std::vector<std::string>& RecordReader::interfaces() const {
  static const std::vector<std::string> unnamed(1);
  return pcapng_ ? pcapng_->interfaces() : unnamed;
}

}  // namespace msnip
