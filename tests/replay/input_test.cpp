#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <memory>
#include <random>

#include "replay/capture/open_file.hpp"
#include "replay/capture/read_ahead.hpp"
#include "tests/replay/samples.hpp"
#include "tests/support/catch.hpp"

namespace msnip::samples {
namespace {

constexpr std::size_t block_size = FileBlock::size;

FrameBytes noise(std::size_t size) {
  std::minstd_rand random(static_cast<unsigned>(size) + 1);
  FrameBytes bytes(size);
  std::ranges::generate(bytes, [&] { return static_cast<std::uint8_t>(random() >> 8U); });
  return bytes;
}

/// Takes up to `most` bytes as a reader of records does: a header first, and then all of one.
FrameBytes take(Input& input, std::size_t most = SIZE_MAX) {
  FrameBytes taken;
  for (std::size_t size = 1; taken.size() < most && !input.peek(16).empty();
       size = (size * 7 + 3) % (3 * block_size) + 1) {
    const Bytes view = input.peek(size);
    const Bytes record = view.first(std::min({view.size(), size, most - taken.size()}));
    input.consume(record.size());
    taken.insert(taken.end(), record.begin(), record.end());
  }
  return taken;
}

}  // namespace

TEST_CASE("a file is read whole and in order, wherever it ends") {
  const std::size_t blocks = GENERATE(0U, 8U, 9U, 40U);
  const std::size_t more = GENERATE(0U, 1U, block_size - 1);
  CAPTURE(blocks, more);
  const FrameBytes file = noise(blocks * block_size + more);
  const Folder folder;
  Input input = open_file(folder.write("x", file));
  CHECK((take(input) == file));
}

TEST_CASE("blocks that are read ahead come in order, up to the last whole one") {
  const std::size_t offset = GENERATE(0U, 777U);
  const FrameBytes file = noise(offset + 50 * block_size + 5);
  const Folder folder;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(
      std::fopen(folder.write("x", file).c_str(), "rb"), std::fclose);
  REQUIRE(stream);
  ReadAhead ahead(fileno(stream.get()), static_cast<off_t>(offset));
  for (std::size_t i = 0; i < 50; ++i) {
    REQUIRE(
        std::ranges::equal(ahead.next(), Bytes(file).subspan(offset + i * block_size, block_size)));
  }
  CHECK(ahead.next().empty());
}

TEST_CASE("a file that grows while it is read has no gap") {
  const FrameBytes file = noise(30 * block_size);
  const Bytes start = Bytes(file).first(14 * block_size + 5);
  const Folder folder;
  Input input = open_file(folder.write("x", start));
  const std::size_t before = take(input, 10 * block_size).size();
  std::ofstream out(folder.path("x"), std::ios::app);
  std::ranges::copy(Bytes(file).subspan(start.size()), std::ostreambuf_iterator(out));
  out.close();
  CHECK((std::ranges::equal(take(input), Bytes(file).subspan(before))));
}

TEST_CASE("a file that shrinks while it is read ends there") {
  const FrameBytes file = noise(40 * block_size);
  const Folder folder;
  Input input = open_file(folder.write("x", file));
  const std::size_t before = take(input, 10 * block_size).size();
  const std::size_t left = 30 * block_size + 5;
  std::filesystem::resize_file(folder.path("x"), left);
  CHECK((std::ranges::equal(take(input), Bytes(file).first(left).subspan(before))));
}

TEST_CASE("reading a large file ends when the watcher says so") {
  const Folder folder;
  Input input = open_file(folder.write("x", noise(40 * block_size)),
                          [](std::uint64_t /*more*/) { return false; });
  CHECK_THROWS_AS(take(input), Interrupted);
}

}  // namespace msnip::samples
