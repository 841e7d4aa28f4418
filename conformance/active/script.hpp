#pragma once

#include <coroutine>
#include <exception>
#include <utility>

namespace msnip::active {

/// A coroutine that begins when it is awaited, and hands its exception to whoever awaits it.
class [[nodiscard]] Script {
 public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type {
    struct ToCaller : std::suspend_always {
      static std::coroutine_handle<> await_suspend(Handle ended) noexcept {
        return ended.promise().caller;
      }
    };

    Script get_return_object() { return Script(Handle::from_promise(*this)); }
    static std::suspend_always initial_suspend() { return {}; }
    static ToCaller final_suspend() noexcept { return {}; }
    static void return_void() {}
    void unhandled_exception() { error = std::current_exception(); }

    std::coroutine_handle<> caller = std::noop_coroutine();
    std::exception_ptr error;
  };

  Script(Script&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Script& operator=(Script&&) = delete;
  ~Script() {
    if (handle_) handle_.destroy();
  }

  /// Runs an outermost script up to its first wait.
  void begin() const { handle_.resume(); }

  [[nodiscard]] bool await_ready() const { return handle_.done(); }
  [[nodiscard]] std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) const {
    handle_.promise().caller = caller;
    return handle_;
  }
  void await_resume() const {
    if (handle_.promise().error) std::rethrow_exception(handle_.promise().error);
  }

 private:
  explicit Script(Handle handle) : handle_(handle) {}

  Handle handle_;
};

}  // namespace msnip::active
