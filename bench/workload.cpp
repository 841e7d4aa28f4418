// Writes the benchmark's captures to standard output. Their traffic conforms to magma-06 or
// IGMPv3, but for the Reports of "faulty".

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <exception>
#include <string_view>

#include "msnip/model/timers.hpp"
#include "msnip/wire/codec.hpp"
#include "replay/capture_writer.hpp"
#include "src/model/protocol_constants.hpp"

namespace msnip {
namespace {

using namespace std::chrono_literals;

constexpr Address router = Address::v4(0x0a000001);
constexpr std::uint32_t groups_per_host = 4;
constexpr std::uint32_t most_hosts = 100'000;
constexpr Timers timers;
constexpr std::uint16_t wrong_holdtime = 97;  // long enough for no record to lapse
constexpr auto advertisement_interval = 20s;

Address host_address(std::uint32_t host) { return Address::v4(0x0a000002 + host); }
Address group_address(std::uint32_t host, std::uint32_t index) {
  return Address::v4(0xe8010000 + host * groups_per_host + index);
}

FrameBytes frame_of(const Body& body, const Address& source, const Address& peer = {}) {
  return build_frames(encode({body}, envelope(body, source, peer))).front();
}

FrameBytes advertisement_frame() {
  const std::vector<CompactRange> ranges{{{Address::v4(0xe8000000), 8}}};
  const std::vector<DiscoveryOption> options{
      {.kind = DiscoveryOption::Kind::operation},
      {.kind = DiscoveryOption::Kind::ssm_range, .compact_ranges = ranges}};
  return frame_of(Advertisement{.interval = advertisement_interval.count(),
                                .query_interval = 125,
                                .robustness = 2,
                                .options = options},
                  router);
}

/// An HIS, and the Report that answers it with TRANSMIT for all the host's groups.
struct Exchange {
  FrameBytes his;
  FrameBytes report;
};

Exchange exchange_with(std::uint32_t host, bool faulty) {
  constexpr auto holdtime =
      static_cast<std::uint16_t>(holdtime_for(timers.robustness, timers.his_interval) / 1s);
  std::vector<Record> records(groups_per_host);
  for (std::uint32_t i = 0; i < groups_per_host; ++i) records[i].group = group_address(host, i);
  return {frame_of(His{.holdtime = holdtime}, host_address(host)),
          frame_of(Report{.holdtime = faulty ? wrong_holdtime : holdtime, .records = records},
                   router, host_address(host))};
}

/// Seven MPEG transport packets in UDP, for each of the first host's groups: 1,358 bytes a frame.
std::vector<FrameBytes> data_frames() {
  constexpr std::size_t udp_length = 8 + 7 * 188;
  constexpr std::array<std::uint8_t, 8> header{
      0x13, 0x8c, 0x13, 0x8c, udp_length >> 8U, udp_length & 0xffU, 0, 0};
  Outgoing datagram{{.source = host_address(0), .protocol = ip_protocol::udp, .hop_limit = 32},
                    std::vector<std::uint8_t>(udp_length, 0x47)};
  std::ranges::copy(header, datagram.payload.begin());
  std::vector<FrameBytes> frames;
  for (std::uint32_t i = 0; i < groups_per_host; ++i) {
    datagram.destination = group_address(0, i);
    frames.push_back(build_frames(datagram).front());
  }
  return frames;
}

/// A link on which the hosts solicit in turn, evenly spread over the HIS interval.
class Signalling {
 public:
  Signalling(std::uint32_t hosts, bool faulty, CaptureWriter& out) : out_(&out) {
    for (std::uint32_t host = 0; host < hosts; ++host)
      exchanges_.push_back(exchange_with(host, faulty));
  }

  [[nodiscard]] Time next_his() const {
    return start + timers.his_interval * turn_ / static_cast<std::int64_t>(exchanges_.size());
  }

  /// Writes whatever is due by `now`.
  void run_until(Time now) {
    if (next_advertisement_ <= now) {
      out_->write(now, advertisement_);
      next_advertisement_ += advertisement_interval;
    }
    if (next_his() > now) return;
    const Exchange& exchange = exchanges_[static_cast<std::size_t>(turn_++) % exchanges_.size()];
    out_->write(now + 50us, exchange.his);
    out_->write(now + 250us, exchange.report);
  }

  static constexpr Time start = std::chrono::sys_days(std::chrono::January / 1 / 2025);

 private:
  CaptureWriter* out_;
  std::vector<Exchange> exchanges_;
  FrameBytes advertisement_ = advertisement_frame();
  Time next_advertisement_ = start;
  std::int64_t turn_ = 0;
};

void write_signalling(std::uint32_t hosts, std::uint32_t messages, bool faulty,
                      CaptureWriter& out) {
  Signalling link(hosts, faulty, out);
  for (std::uint32_t i = 0; i < messages / 2; ++i) link.run_until(link.next_his());
}

void write_data(std::uint32_t packets, CaptureWriter& out) {
  Signalling link(1, false, out);
  const std::vector<FrameBytes> frames = data_frames();
  for (std::uint32_t i = 0; i < packets; ++i) {
    const Time now = Signalling::start + i * 1ms;
    link.run_until(now);
    out.write(now + 500us, frames[i % frames.size()]);
  }
}

/// An IGMPv3 querier, and hosts that each answer for 10 of 1,000 groups in one Report. The answers
/// fill the response time, in another order each time.
void write_membership(std::uint32_t hosts, std::uint32_t messages, CaptureWriter& out) {
  constexpr QueryTimers usual;
  std::vector<FrameBytes> reports;
  std::vector<FilterRecord> records(10, {FilterType::is_exclude});
  for (std::uint32_t host = 0; host < hosts; ++host) {
    for (std::uint32_t i = 0; i < records.size(); ++i) {
      records[i].group = Address::v4(0xef010000 + (host * 7 + i * 101) % 1000);
    }
    reports.push_back(frame_of(FilterReport{.records = records}, host_address(host)));
  }
  const FrameBytes query =
      frame_of(MembershipQuery{.max_response_code = 100, .flags = 2, .interval_code = 125}, router);
  for (std::uint32_t i = 0; i < messages; ++i) {
    const std::uint32_t round = i / (hosts + 1);
    const std::uint32_t turn = i % (hosts + 1);
    out.write(Signalling::start + round * usual.interval + turn * usual.response / (hosts + 1),
              turn == 0 ? query : reports[(turn + round % 8 * (hosts * 3 / 8)) % hosts]);
  }
}

/// 0 if it is no number.
std::uint32_t number(std::string_view text) {
  std::uint32_t value = 0;
  return std::from_chars(text.begin(), text.end(), value).ptr == text.end() ? value : 0;
}

void run(const std::vector<std::string_view>& words) {
  const bool data = words.size() == 2 && words[0] == "data" && number(words[1]) > 0;
  const bool signalling =
      words.size() == 3 &&
      (words[0] == "signalling" || words[0] == "faulty" || words[0] == "membership") &&
      number(words[2]) > 0 && number(words[1]) >= 100 && number(words[1]) <= most_hosts;
  if (!data && !signalling) {
    throw std::invalid_argument(
        fmt::format("usage: workload data PACKETS | workload signalling|faulty|membership "
                    "HOSTS(100-{}) MESSAGES",
                    most_hosts));
  }
  CaptureWriter out("-");
  if (data) {
    write_data(number(words[1]), out);
  } else if (words[0] == "membership") {
    write_membership(number(words[1]), number(words[2]), out);
  } else {
    write_signalling(number(words[1]), number(words[2]), words[0] == "faulty", out);
  }
  out.flush();
}

}  // namespace
}  // namespace msnip

int main(int argc, char** argv) {
  try {
    msnip::run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
