#pragma once

namespace msnip::cli {

/// From now on SIGINT and SIGTERM only set interrupted(), and make a blocked system call fail with
/// EINTR. Another one a few seconds later ends the process.
void catch_interrupts();

bool interrupted();

}  // namespace msnip::cli
