#include <algorithm>

#include "fuzz/harness.hpp"
#include "fuzz/samples.hpp"
#include "src/wire/text.hpp"
#include "tests/support/catch.hpp"

namespace msnip::fuzz {
namespace {

/// Gives each file below `folder` to the harness that its own folder is named after.
void replay_folder(const std::string& folder) {
  const auto paths = files_in(folder);
  REQUIRE_FALSE(paths.empty());
  for (const auto& path : paths) {
    INFO(path.string());
    const auto all = harnesses();
    const auto harness =
        std::ranges::find(all, path.parent_path().filename().string(), &Harness::name);
    REQUIRE(harness != all.end());
    CHECK_NOTHROW(harness->run(read_file(path)));
  }
}

}  // namespace

TEST_CASE("every harness has seeds, and they keep its promises") {
  for (const Harness& harness : harnesses()) {
    INFO(harness.name);
    const Seeds seeds = harness.seeds();
    CHECK_FALSE(seeds.empty());
    CHECK_NOTHROW(harness.run({}));
    for (const Buffer& seed : seeds) {
      INFO(hex(seed));
      CHECK_NOTHROW(harness.run(seed));
    }
  }
}

TEST_CASE("the fuzzers' corpus keeps every promise") { replay_folder("fuzz/corpus"); }

TEST_CASE("what the fuzzers once found stays mended") { replay_folder("fuzz/regressions"); }

}  // namespace msnip::fuzz
