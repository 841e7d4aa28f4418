#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "msnip/replay/capture.hpp"
#include "replay/link/link_table.hpp"
#include "replay/link/splits.hpp"
#include "replay/link/survey.hpp"

namespace msnip {

/// Links that the traffic shows to be one.
struct FoundLink {
  std::vector<std::string> parts;
  std::string evidence;
};

/// Joins the links that the user or an earlier reading named, and looks out for others.
class Joining {
 public:
  Joining(LinkTable& links, const CaptureOptions& options, std::vector<FoundLink> found);

  void observe(const Packet& packet) {
    if (survey_) survey_->observe(packet);
  }
  void next_capture();
  /// Weighs what has been observed, for the functions below.
  void conclude();

  /// What another reading could join.
  [[nodiscard]] std::vector<FoundLink> clear_splits() const;
  /// How many messages are on links that evidently lack their other parts.
  [[nodiscard]] std::uint64_t stranded() const;
  /// What was joined, and what was not.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  void tell_of_joins(std::vector<std::string>& lines) const;
  [[nodiscard]] bool is_known(const std::string& name) const;

  const LinkTable* links_;
  std::vector<std::vector<std::string>> named_;
  std::vector<FoundLink> found_;
  std::optional<Survey> survey_;
  std::vector<Split> splits_;
};

}  // namespace msnip
