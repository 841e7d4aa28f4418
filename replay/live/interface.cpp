#include "replay/live/interface.hpp"

#include <fmt/format.h>
#include <pcap/pcap.h>

#include <array>
#include <cerrno>
#include <thread>
#include <tuple>

namespace msnip::live {

using namespace std::chrono_literals;

namespace {

InterfaceInfo describe_for(const std::string& name, Interface::Use use) {
  auto info = name == every_interface ? InterfaceInfo{} : describe_interface(name);
  if (use == Interface::Use::listen || info.mac) return info;
  throw LinkError(fmt::format(
      "cannot send on {}; name one Ethernet interface, such as an end of a veth pair", name));
}

}  // namespace

Interface::Interface(const std::string& name, Use use, const std::string& filter)
    : info_(describe_for(name, use)), handle_(nullptr, pcap_close) {
  // The kernel takes up to a second to tell of a new carrier.
  require_link(info_, 2s);
  activate(use);
  set_filter(filter);
  lost_before_ = interface_losses(name);
}

void Interface::activate(Use use) {
  constexpr int buffer_bytes = 16 << 20;
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  handle_.reset(pcap_create(info_.name.c_str(), error.data()));
  if (!handle_) throw LinkError(fmt::format("cannot open {}: {}", info_.name, error.data()));

  // These setters fail only on a handle that is already active.
  pcap_t* handle = handle_.get();
  std::ignore = pcap_set_promisc(handle, 1);
  std::ignore = pcap_set_buffer_size(handle, buffer_bytes);
  if (use == Use::send) {
    // Without batches each frame takes up a whole snap length of the buffer.
    constexpr int link_headers = 64;
    std::ignore = pcap_set_immediate_mode(handle, 1);
    std::ignore = pcap_set_snaplen(handle, static_cast<int>(info_.mtu) + link_headers);
  } else {
    std::ignore = pcap_set_timeout(handle, batch_time.count());
  }
  const int status = pcap_activate(handle);
  if (status == PCAP_ERROR_PERM_DENIED || status == PCAP_ERROR_PROMISC_PERM_DENIED) {
    throw LinkError(
        fmt::format("no permission to use {}; run as root, or grant it with: setcap cap_net_raw+ep "
                    "PATH/TO/msnip",
                    info_.name));
  }
  if (status < 0 || pcap_setnonblock(handle, 1, error.data()) != 0) fail("open");
}

void Interface::set_filter(const std::string& filter) {
  if (filter.empty()) return;
  bpf_program program{};
  if (pcap_compile(handle_.get(), &program, filter.c_str(), 1, PCAP_NETMASK_UNKNOWN) != 0) {
    throw LinkError(fmt::format("the filter \"{}\" is not valid ({}); see pcap-filter(7)", filter,
                                pcap_geterr(handle_.get())));
  }
  const int status = pcap_setfilter(handle_.get(), &program);
  pcap_freecode(&program);
  if (status != 0) fail("filter");
}

int Interface::descriptor() const { return pcap_get_selectable_fd(handle_.get()); }

std::uint16_t Interface::link_type() const {
  constexpr int raw_ip = 101;
  const int type = pcap_datalink(handle_.get());
  return static_cast<std::uint16_t>(type == DLT_RAW ? raw_ip : type);
}

// libpcap's own count comes from /sys, which may show another namespace. An interface that is gone
// has no counter.
std::uint64_t Interface::lost() const {
  const std::uint32_t now = interface_losses(info_.name);
  return now == 0 ? 0 : now - lost_before_;
}

std::uint64_t Interface::overrun() const {
  pcap_stat counts{};
  return pcap_stats(handle_.get(), &counts) == 0 ? counts.ps_drop : 0;
}

void Interface::read(const std::function<void(const CapturedFrame&)>& take) {
  // A flood must leave time for timers.
  constexpr int most = 4096;
  for (int count = 0; count < most; ++count) {
    pcap_pkthdr* header = nullptr;
    const u_char* bytes = nullptr;
    const int status = pcap_next_ex(handle_.get(), &header, &bytes);
    if (status == 0) return;
    if (status < 0) fail("read");
    take({.link_type = link_type(),
          .bytes = {bytes, header->caplen},
          .length = header->len,
          .time = Time(std::chrono::seconds(header->ts.tv_sec) + Duration(header->ts.tv_usec))});
  }
}

bool Interface::send(Bytes frame) {
  // A burst can fill the socket's buffer for a moment. A frame that was dropped behind it, as by a
  // veth peer with a smaller MTU, would be dropped again.
  constexpr int attempts = 500;
  for (int attempt = 0; pcap_inject(handle_.get(), frame.data(), frame.size()) < 0; ++attempt) {
    if (errno == ENOBUFS) return false;
    if (errno != EAGAIN || attempt == attempts) fail("send on");
    std::this_thread::sleep_for(4ms);
  }
  return true;
}

void Interface::fail(std::string_view action) const {
  require_link(info_);
  throw LinkError(fmt::format("cannot {} {}: {}", action, info_.name, pcap_geterr(handle_.get())));
}

}  // namespace msnip::live
