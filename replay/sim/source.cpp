#include "replay/sim/source.hpp"

#include "src/model/data_packet.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/validation.hpp"

namespace msnip::sim {

constexpr Socket application = 1;

Source::Source(const HostConfig& config, Traffic traffic)
    : host_(config), primary_(config.addresses.front()), traffic_(std::move(traffic)) {
  for (const Address& group : traffic_.legacy_groups) {
    validate_channel(primary_, group, primary_.family());
  }
}

void Source::start(Context& context) {
  up_ = true;
  host_.start(context);
  obey(context.now);
}

void Source::stop(Context& context) {
  up_ = false;
  host_.stop(context);
  obey(context.now);
}

void Source::receive(Context& context, Port port, const Datagram& datagram) {
  host_.receive(context, port, datagram);
  obey(context.now);
}

void Source::advance(Context& context) {
  host_.advance(context);
  obey(context.now);
  if (!is_due(next_data_, context.now)) return;
  next_data_ = context.now + traffic_.interval;
  for (const auto& [source, group] : sending_) {
    context.send(0, data_packet(source, group, ++sequence_));
  }
  for (const Address& group : traffic_.legacy_groups) {
    if (host_.may_send(primary_, group)) context.send(0, data_packet(primary_, group, ++sequence_));
  }
}

std::optional<Time> Source::next_deadline() const {
  return earliest({host_.next_deadline(), next_data_});
}

void Source::register_source(Context& context, const Address& source, const Address& group) {
  host_.register_source(context, application, source, group);
  obey(context.now);
}

void Source::deregister_source(const Address& source, const Address& group) {
  host_.deregister_source(application, source, group);
  sending_.erase({source.is_unspecified() ? primary_ : source, group});
}

void Source::obey(Time now) {
  for (const Notification& told : host_.take_notifications()) {
    if (on_notification) on_notification(told);
    if (told.kind == Notification::Kind::start) {
      sending_.insert({told.source, told.group});
    } else {
      sending_.erase({told.source, told.group});
    }
  }
  const bool idle = sending_.empty() && traffic_.legacy_groups.empty();
  if (!up_ || idle || traffic_.interval == Duration{}) {
    next_data_.reset();
  } else if (!next_data_) {
    next_data_ = now;
  }
}

}  // namespace msnip::sim
