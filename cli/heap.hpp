#pragma once

namespace msnip::cli {

/// Lets the kernel back the heap with huge pages, if it will. With many hosts, page faults
/// otherwise take more than half of a run. Memory that is freed is then kept for the process, so
/// this is for commands that end with their input.
void prefer_huge_pages();

}  // namespace msnip::cli
