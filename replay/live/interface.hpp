#pragma once

#include <functional>
#include <memory>

#include "replay/link/frame.hpp"
#include "replay/live/interface_info.hpp"

struct pcap;

namespace msnip::live {

/// An interface, opened through libpcap. It reads what arrives and what other programs send, but
/// never what it sent itself. Whatever fails throws LinkError.
class Interface {
 public:
  enum class Use : std::uint8_t { listen, send };

  /// To one that only listens, frames come in batches, at most this late.
  static constexpr std::chrono::milliseconds batch_time{50};

  /// `filter` is a BPF expression, or empty.
  Interface(const std::string& name, Use use, const std::string& filter);

  [[nodiscard]] const InterfaceInfo& info() const { return info_; }
  /// For poll().
  [[nodiscard]] int descriptor() const;
  /// A LINKTYPE_ number.
  [[nodiscard]] std::uint16_t link_type() const;
  /// How many frames came faster than they were read.
  [[nodiscard]] std::uint64_t overrun() const;
  /// How many the interface itself has lost since it was opened.
  [[nodiscard]] std::uint64_t lost() const;

  /// Hands over some of the frames that wait, without their numbers. It never blocks.
  void read(const std::function<void(const CapturedFrame&)>& take);
  /// False if the frame was dropped on its way out, which is a loss like any other.
  bool send(Bytes frame);

 private:
  void activate(Use use);
  void set_filter(const std::string& filter);
  [[noreturn]] void fail(std::string_view action) const;

  InterfaceInfo info_;
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
  std::uint32_t lost_before_ = 0;
};

}  // namespace msnip::live
