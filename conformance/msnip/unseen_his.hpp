#pragma once

#include "conformance/msnip/source.hpp"

namespace msnip::conformance {

/// A Report that the host's last HIS does not account for.
struct StrayReport {
  enum class Purpose : std::uint8_t { unknown, answer, change };

  Time time;
  Time expires;      ///< by its holdtime; `never` if it has none
  Time reset_after;  ///< the router's last Report, if its timer has changed since; else `never`
  HeardHis last;     ///< the last HIS before it that was not dropped
  Purpose purpose = Purpose::unknown;

  /// When the HIS would have had to be sent.
  [[nodiscard]] Time implied() const { return expires - last.holdtime; }
};

/// Counts the coincidences that it takes for another HIS to account for a Report. Timers are not on
/// the wire, so it tries each set that goes with the host's holdtime.
class UnseenHis {
 public:
  /// `prompted` says whether a Query could have drawn the HIS that the Report implies.
  UnseenHis(const World& world, const Source& source, const StrayReport& report, bool prompted);

  [[nodiscard]] Plea keeps_record() const;
  [[nodiscard]] Plea gives_holdtime() const;

 private:
  struct Reading {
    unsigned robustness = 0;
    Duration interval{};
  };

  [[nodiscard]] unsigned least(const auto& cost) const;
  [[nodiscard]] unsigned misfit(const Reading& reading) const;
  [[nodiscard]] unsigned was_due(const Reading& reading) const;
  [[nodiscard]] unsigned in_startup(const Reading& reading) const;
  [[nodiscard]] unsigned missed_since(Time heard) const;
  [[nodiscard]] std::span<const HeardHis* const> heard() const { return {heard_.data(), count_}; }

  const World& world_;
  const Source& source_;
  const StrayReport& report_;
  bool prompted_;
  Duration slack_;
  Duration startup_gap_;
  std::array<const HeardHis*, HisHistory::capacity + 1> heard_{};  // oldest first, later ones too
  std::size_t count_ = 0;
};

/// How far a Report's holdtime may be from the time left on a host's interest record.
Duration holdtime_slack(const Settings& settings, const Source& source);

}  // namespace msnip::conformance
