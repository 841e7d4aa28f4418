#include "replay/capture/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "replay/capture/stray_text.hpp"
#include "replay/shell_word.hpp"

namespace msnip {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view capture_again =
    "capture again, and let the tool write the file itself, as in: tcpdump -w FILE";

struct ForeignFormat {
  std::string_view magic;
  std::string_view name;
  /// It states a link type for each packet, and editcap cannot write those to pcapng.
  bool needs_link_type = false;
};

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {"snoop\0\0\0"sv, "a Sun snoop"},
    {"GMBU", "a Microsoft Network Monitor", true},
    {"RTSS", "a Microsoft Network Monitor", true},
    {"XCP\0"sv, "a NetXRay or Windows Sniffer"},
    {"TRSNIFF data", "a DOS Sniffer"},
    {"iptrace ", "an AIX iptrace", true},
    {"\x7fver", "an OmniPeek"},
    {"ObserverPktBuffer", "a Viavi Observer"},
    {"TR\0d\0"sv, "an HP-UX nettl", true},
    {"\x05VNF", "a Visual Networks"},
    {"\xaa\xaa\xaa\xaa", "an InfoVista 5View"},
    {"btsnoop\0"sv, "a Bluetooth btsnoop"},
});

std::string editcap(const std::string& name, bool needs_link_type = false) {
  return fmt::format("editcap -F pcapng {}{} converted.pcapng", needs_link_type ? "-T ether " : "",
                     shell_word(name));
}

std::string foreign_advice(const ForeignFormat& format, const std::string& name) {
  return fmt::format("{} capture, not pcap or pcapng; {}convert it with: {}", format.name,
                     format.needs_link_type ? "if it is of Ethernet, " : "",
                     editcap(name, format.needs_link_type));
}

bool has_words(std::string_view text, std::string_view words) {
  return text.find(words) != std::string_view::npos;
}

/// Empty if it is none.
std::string archive_advice(std::string_view start, const std::string& name) {
  constexpr std::size_t tar_magic_offset = 257;
  const std::string what = "an archive, not a capture; unpack it first";
  if (start.starts_with("PK\3\4")) return what + ", with: unzip " + shell_word(name);
  if (start.substr(std::min(start.size(), tar_magic_offset)).starts_with("ustar")) {
    return what + ", with: tar -xf " + shell_word(name);
  }
  return start.starts_with("7z\xbc\xaf") || start.starts_with("Rar!\x1a\x07") ? what : "";
}

/// Empty unless it has been treated as text.
std::string recoding_advice(std::string_view start, const std::string& name) {
  if (start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff") ||
      start.starts_with("\xd4\0\xc3\0"sv) || start.starts_with("\n\0\r\0"sv)) {
    return fmt::format("it is UTF-16, as PowerShell's > writes, which destroys a capture; {}",
                       capture_again);
  }
  // What becomes of pcap's first bytes: the replacement character, or Latin-1's letters.
  if (has_words(start.substr(0, 6), "\xef\xbf\xbd") || start.starts_with("\xc3\x94\xc3\x83") ||
      (start.starts_with("\xef\xbb\xbf") && !std::ranges::all_of(start, is_text))) {
    return fmt::format("it was converted to UTF-8, which destroys a capture; {}", capture_again);
  }
  // pcapng begins with line ends, so as to show this.
  if (has_words(start, "\r\n\r\r\r\n")) return advice(Mangled::Cause::line_ends, name);
  const bool byte_order_magic = has_words(start.substr(0, 16), "\x4d\x3c\x2b\x1a") ||
                                has_words(start.substr(0, 16), "\x1a\x2b\x3c\x4d");
  if (byte_order_magic && start.find_first_of("\r\n") == 0) {
    return "its line ends were converted, which cannot be undone; copy it again in binary mode";
  }
  return "";
}

}  // namespace

std::string advice(Mangled::Cause cause, const std::string& name) {
  if (cause == Mangled::Cause::old_variant) {
    return "an old variant of pcap, as Nokia, Red Hat and SuSE wrote it; convert it with: " +
           editcap(name);
  }
  if (cause == Mangled::Cause::text_inside) {
    return fmt::format("text was written into the middle of a packet; {}", capture_again);
  }
  return fmt::format(
      "its line ends were converted, as by a terminal (ssh -t) or a copy not in binary mode; undo "
      R"(that with: perl -pe 's/\r\n/\n/' < {} > repaired.pcap)",
      shell_word(name));
}

std::string advice(Input& input, const std::string& name) {
  constexpr std::size_t enough = 4096;
  const std::string_view start = characters(input.peek(enough)).substr(0, enough);
  if (start.empty()) return "the file is empty";
  for (const ForeignFormat& format : foreign_formats) {
    if (start.starts_with(format.magic)) return foreign_advice(format, name);
  }
  if (auto known = archive_advice(start, name); !known.empty()) return known;
  if (auto known = recoding_advice(start, name); !known.empty()) return known;
  const std::string last_resort =
      "if Wireshark can open it, convert it, if need be adding -T ether, with: " + editcap(name);
  if (!std::ranges::all_of(start, is_text)) return "not a pcap or pcapng capture; " + last_resort;
  if (has_words(start, "(i) len=") || has_words(start, "(o) len=")) {
    return foreign_advice({"", "a NetScreen snoop", true}, name);
  }
  return fmt::format("text, not a pcap or pcapng capture; {}; or, {}", capture_again, last_resort);
}

}  // namespace msnip
