// One libFuzzer program for every harness. libFuzzer leaves flags that begin with -- to us, and
// passes them on to the processes that it starts.

#include <fmt/format.h>

#include <cstdlib>

#include "fuzz/harness.hpp"
#include "fuzz/samples.hpp"

namespace msnip::fuzz {
namespace {

const Harness* chosen = nullptr;

[[noreturn]] void write_seeds(const std::filesystem::path& folder) {
  for (const Harness& harness : harnesses()) {
    const auto own = folder / harness.name;
    std::filesystem::create_directories(own);
    std::size_t number = 0;
    for (const Buffer& seed : harness.seeds()) write_file(own / std::to_string(++number), seed);
  }
  std::exit(EXIT_SUCCESS);
}

void read_flags(std::span<char*> flags) {
  constexpr std::string_view seeds_flag = "--seeds=";
  for (const std::string_view flag : flags) {
    if (flag.starts_with(seeds_flag)) write_seeds(flag.substr(seeds_flag.size()));
    for (const Harness& harness : harnesses()) {
      if (flag == fmt::format("--harness={}", harness.name)) chosen = &harness;
    }
  }
  if (chosen != nullptr) return;
  fmt::print(stderr, "fuzzer: give --seeds=FOLDER, or --harness=NAME with one of:");
  for (const Harness& harness : harnesses()) fmt::print(stderr, " {}", harness.name);
  fmt::print(stderr, "\n");
  std::exit(2);
}

}  // namespace
}  // namespace msnip::fuzz

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  msnip::fuzz::read_flags({*argv, static_cast<std::size_t>(*argc)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  msnip::fuzz::chosen->run({data, size});
  return 0;
}
