#include "src/model/solicitor.hpp"

#include <array>

namespace msnip {

void Solicitor::start(Time now) {
  if (next_) return;
  next_ = now;
  startup_left_ = timers_.robustness;
}

void Solicitor::add_one(Context& context) {
  // During start-up the next HIS is about to go anyway.
  if (!next_ || extra_ || startup_left_ > 0) return;
  const Duration longest = timers_.startup_interval / 2;
  extra_ = context.now + context.random.between(longest / 10, longest);
}

void Solicitor::advance(Context& context) {
  if (is_due(next_, context.now)) {
    if (startup_left_ > 0) {
      --startup_left_;
      // Each start-up HIS draws its own, and the last one stays (idmr-01, 9.2). Zero is left out,
      // as it would look like padding.
      if (endpoint_.speaks(revisions::genid_layout)) {
        genid_ = static_cast<std::uint16_t>(1 + context.random.below(0xffff));
      }
    }
    next_ = context.now + (startup_left_ == 0 ? timers_.his_interval
                                              : endpoint_.repeat_gap(context, timers_.robustness,
                                                                     timers_.startup_interval));
    send(context);
  } else if (is_due(extra_, context.now)) {
    send(context);
  }
}

void Solicitor::send(Context& context) {
  static constexpr std::array<std::uint8_t, 2> padding{};
  const Duration holdtime = holdtime_for(timers_.robustness, timers_.his_interval);
  endpoint_.send(context,
                 {.body = His{.holdtime = in_seconds<std::uint16_t>(holdtime), .genid = genid_},
                  .trailing = pad_ && !genid_ ? Bytes(padding) : Bytes()});
  extra_.reset();
}

}  // namespace msnip
