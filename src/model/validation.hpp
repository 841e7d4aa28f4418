#pragma once

// What a machine's configuration must meet. Each of these throws std::invalid_argument with a text
// for the user.

#include "msnip/model/host.hpp"
#include "msnip/model/router.hpp"

namespace msnip {

struct MemberConfig;
struct QuerierConfig;

void validate(const MemberConfig& config);
void validate(const QuerierConfig& config);
void validate(const HostConfig& config);
void validate(const RouterConfig& config);
void validate_address(const Address& address, Family family, Revision revision);
void validate_range(const GroupRange& range, Family family, Revision revision);
/// The source may be unspecified.
void validate_channel(const Address& source, const Address& group, Family family);

}  // namespace msnip
