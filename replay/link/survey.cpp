#include "replay/link/survey.hpp"

#include <algorithm>

namespace msnip {
namespace {

/// How long an answer that is due at once may take, and how late any other may be.
constexpr Duration prompt_answer = std::chrono::seconds(1);

bool is_from_router(const Message& message) {
  return message.as<Report>() != nullptr || message.as<RangeMap>() != nullptr ||
         message.as<Advertisement>() != nullptr || message.as<NdAdvertisement>() != nullptr ||
         message.as<MembershipQuery>() != nullptr;
}

}  // namespace

void Survey::next_capture() {
  ++capture_;
  stretch_ = 0;
  newest_.reset();
  current_.clear();
}

void Survey::note(const Packet& packet, std::uint8_t type) {
  if (packet.link >= heard_.size()) heard_.resize(packet.link + std::size_t{1});
  const bool news = !heard_[packet.link][type];
  heard_[packet.link][type] = true;
  if (notes_ >= most_notes) {
    wanted_ = 0;
    return;
  }
  const auto message = packet.timed ? decode(packet, options_) : std::nullopt;
  if (!message) return;
  ++notes_;
  wanted_ = news ? sample_size : wanted_ - 1;

  const SideId id = side_of(packet);
  Side& side = sides_[id];
  ++side.messages;
  side.first = std::min(side.first, packet.time);
  side.last = std::max(side.last, packet.time);
  side.has_host |= message->as<His>() != nullptr;
  if (is_from_router(*message)) side.routers.insert(packet.source);
  // Any number of nodes may have no address yet.
  if (!packet.source.is_unspecified()) {
    side.speakers.try_emplace(packet.source, packet.time);
    if (message->as<FilterReport>() != nullptr || message->as<GroupMessage>() != nullptr)
      side.members.insert(packet.source);
  }
  note_turns(*message, packet, id);
}

Survey::SideId Survey::side_of(const Packet& packet) {
  // The checker puts stamps in order over this much, and starts afresh at a longer step.
  constexpr Duration disorder = std::chrono::seconds(1);
  if (newest_ && packet.time < *newest_ - disorder) {
    ++stretch_;
    newest_.reset();
    current_.clear();
  }
  newest_ = std::max(newest_.value_or(packet.time), packet.time);
  const auto [entry, added] = current_.try_emplace(packet.link, sides_.size());
  if (added) sides_.push_back({packet.link, stretch_, capture_, packet.time, packet.time});
  return entry->second;
}

void Survey::note_turns(const Message& message, const Packet& packet, SideId side) {
  const Turn turn{packet.time, side, packet.source};
  const Address any = packet.source.masked(0);
  if (message.as<His>() != nullptr) {
    ask({Exchange::interest, packet.source}, turn, {});
  } else if (message.as<Report>() != nullptr) {
    answer({Exchange::interest, packet.destination}, turn, 2);
  } else if (const auto* query = message.as<MembershipQuery>()) {
    // IGMPv1 states no time, and means this one.
    const Duration stated = query->max_response(any.family());
    ask({Exchange::membership, any}, turn, stated > Duration() ? stated : std::chrono::seconds(10));
    if (!query->group.is_unspecified()) answer({Exchange::leave, query->group}, turn, 2);
  } else if (const auto* older = message.as<GroupMessage>()) {
    if (older->kind == GroupMessage::Kind::leave) {
      ask({Exchange::leave, older->group}, turn, {});
    } else {
      answer({Exchange::membership, any}, turn, 1);
    }
  } else if (const auto* report = message.as<FilterReport>()) {
    note_filters(*report, turn);
  } else if (const auto* dwr = message.as<Dwr>()) {
    if (dwr->type == DwrType::query) {
      ask({Exchange::domain, any}, turn, dwr->response_time * response_unit(dwr->format));
    } else if (dwr->type == DwrType::report) {
      answer({Exchange::domain, any}, turn, 1);
    }
  }
}

void Survey::note_filters(const FilterReport& report, const Turn& turn) {
  bool current_state = false;
  for (const FilterRecord& record : report.records) {
    current_state |= record.type == FilterType::is_include || record.type == FilterType::is_exclude;
    if (record.type == FilterType::to_include || record.type == FilterType::block) {
      ++notes_;
      ask({Exchange::leave, record.group}, turn, {});
    }
  }
  if (current_state) answer({Exchange::membership, turn.speaker.masked(0)}, turn, 2);
}

void Survey::ask(const Topic& topic, Turn turn, Duration window) {
  turn.window = window + prompt_answer;
  dialogues_[topic].questions.push_back(turn);
}

void Survey::answer(const Topic& topic, Turn turn, unsigned weight) {
  turn.weight = weight;
  dialogues_[topic].answers.push_back(turn);
}

}  // namespace msnip
