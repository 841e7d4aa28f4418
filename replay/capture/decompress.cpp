#include "replay/capture/decompress.hpp"

#define ZLIB_CONST
#include <archive.h>
#include <fmt/format.h>
#include <zlib.h>

#include <array>
#include <cstring>
#include <exception>
#include <memory>
#include <optional>
#include <vector>

#include "replay/limits.hpp"

namespace msnip {
namespace {

constexpr std::string_view gzip_magic = "\x1f\x8b";

/// Holds the compressed input, and compares what goes in with what comes out.
class Expansion {
 public:
  explicit Expansion(Input input) : input_(std::move(input)) {}
  Expansion(const Expansion&) = delete;
  Expansion& operator=(const Expansion&) = delete;

 protected:
  ~Expansion() = default;

  void took(std::size_t size) {
    input_.consume(size);
    taken_ += size;
  }
  Bytes gave(Bytes bytes) {
    given_ += bytes.size();
    if (given_ > capture_limits::expanded_bytes &&
        given_ > taken_ * capture_limits::expansion_ratio) {
      throw CaptureLimit(fmt::format(
          "it expands more than {} times, like a decompression bomb; if it is none, decompress it "
          "first",
          capture_limits::expansion_ratio));
    }
    return bytes;
  }
  [[noreturn]] static void fail(bool ran_out, const char* cause) {
    if (ran_out) throw CutShort("the compressed data ends early");
    throw_corrupt(cause != nullptr ? cause : "no cause given");
  }

  Input input_;

 private:
  std::uint64_t taken_ = 0;
  std::uint64_t given_ = 0;
};

/// libarchive would throw away the last 64 KiB before a cut, which can be the whole capture.
class Gzip final : public Expansion {
 public:
  explicit Gzip(Input input) : Expansion(std::move(input)) {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() { inflateEnd(&stream_); }

  Bytes read() {
    stream_.next_out = buffer_.data();
    stream_.avail_out = static_cast<uInt>(buffer_.size());
    while (stream_.avail_out == buffer_.size()) {
      if (status_ == Z_STREAM_END) {
        if (!input_.starts_with(gzip_magic)) return {};
        status_ = inflateReset(&stream_);
      }
      if (status_ != Z_OK) fail(status_ == Z_BUF_ERROR, stream_.msg);
      const Bytes next = input_.peek(1);
      stream_.next_in = next.data();
      stream_.avail_in = static_cast<uInt>(next.size());
      status_ = inflate(&stream_, Z_NO_FLUSH);
      took(next.size() - stream_.avail_in);
    }
    return gave(Bytes(buffer_).first(buffer_.size() - stream_.avail_out));
  }

 private:
  std::vector<std::uint8_t> buffer_ = std::vector<std::uint8_t>(128 << 10U);
  z_stream stream_{};
  int status_ = Z_OK;
};

class Libarchive final : public Expansion {
 public:
  Libarchive(Input input, int filter) : Expansion(std::move(input)) {
    if (!archive_) throw std::bad_alloc();
    archive_read_support_filter_by_code(archive_.get(), filter);
    archive_read_support_format_raw(archive_.get());
    archive_read_support_format_empty(archive_.get());
    check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
    archive_entry* entry = nullptr;
    empty_ = check(archive_read_next_header(archive_.get(), &entry)) == ARCHIVE_EOF;
  }

  Bytes read() {
    // archive_read_data() would drop what it has gathered when it meets damage.
    const void* data = nullptr;
    std::size_t size = 0;
    la_int64_t offset = 0;
    if (empty_ ||
        check(archive_read_data_block(archive_.get(), &data, &size, &offset)) == ARCHIVE_EOF)
      return {};
    return gave({static_cast<const std::uint8_t*>(data), size});
  }

 private:
  /// Called from C, which no exception may cross.
  static la_ssize_t supply(archive* /*reader*/, void* context, const void** data) noexcept {
    auto& self = *static_cast<Libarchive*>(context);
    try {
      const Bytes next = self.input_.peek(1);
      self.took(next.size());
      self.ran_out_ = next.empty();
      *data = next.data();
      return static_cast<la_ssize_t>(next.size());
    } catch (...) {
      self.thrown_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  int check(int status) {
    if (thrown_) std::rethrow_exception(thrown_);
    if (status >= ARCHIVE_WARN) return status;
    const char* const cause = archive_error_string(archive_.get());
    // libarchive passes zstd's refusal on only in words.
    if (cause != nullptr && std::strstr(cause, "requires too much memory") != nullptr) {
      throw CaptureLimit(
          "its zstd window is over the limit of 128 MiB; decompress it first, with zstd -d "
          "--long=31");
    }
    fail(ran_out_, cause);
  }

  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
  std::exception_ptr thrown_;
  bool empty_ = false;
  bool ran_out_ = false;
};

template <class Expander>
Input input_from(const std::shared_ptr<Expander>& expander) {
  return Input([expander] { return expander->read(); });
}

std::optional<int> libarchive_filter(Input& input) {
  constexpr std::array<std::pair<std::string_view, int>, 6> filters{{
      {"\x28\xb5\x2f\xfd", ARCHIVE_FILTER_ZSTD},
      {"\x50\x2a\x4d\x18", ARCHIVE_FILTER_ZSTD},  // a skippable frame, as pzstd writes first
      {"\x04\x22\x4d\x18", ARCHIVE_FILTER_LZ4},
      {"\x02\x21\x4c\x18", ARCHIVE_FILTER_LZ4},  // the legacy format
      {"\xfd\x37zX", ARCHIVE_FILTER_XZ},
      {"BZh", ARCHIVE_FILTER_BZIP2},
  }};
  for (const auto& [magic, filter] : filters) {
    if (input.starts_with(magic)) return filter;
  }
  return std::nullopt;
}

}  // namespace

void throw_corrupt(const char* cause) {
  throw Corrupt(
      fmt::format("the compressed data is damaged ({}), so its packets may be wrong", cause));
}

bool is_compressed(Input& input) {
  return input.starts_with(gzip_magic) || libarchive_filter(input);
}

Input decompressed(Input input) {
  if (input.starts_with(gzip_magic)) return input_from(std::make_shared<Gzip>(std::move(input)));
  if (const auto filter = libarchive_filter(input)) {
    return input_from(std::make_shared<Libarchive>(std::move(input), *filter));
  }
  return input;
}

}  // namespace msnip
