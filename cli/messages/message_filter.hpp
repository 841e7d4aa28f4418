#pragma once

#include <vector>

#include "cli/command.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::cli {

/// Chooses messages by --node, --group and --protocol. A message must fit each flag that is given,
/// by any one of its values.
class MessageFilter {
 public:
  static std::vector<Option> options();

  /// Throws Error.
  explicit MessageFilter(const Arguments& arguments);

  [[nodiscard]] bool takes(const Datagram& datagram, const DecodeOptions& options) const;

 private:
  std::vector<Prefix> nodes_;
  std::vector<Prefix> groups_;
  std::vector<Protocol> protocols_;
};

}  // namespace msnip::cli
