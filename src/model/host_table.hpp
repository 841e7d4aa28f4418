#pragma once

#include <array>

#include "msnip/model/source_state.hpp"

namespace msnip::host_table {

enum class Event : std::uint8_t { new_register, start_manage, stop_manage, transmit, last_hold };
enum class Action : std::uint8_t { none, start_new, start_all, stop_all };

struct Cell {
  SourceState next;
  Action action = Action::none;
};

/// The table of magma-06, 6. Hold + Stop Manage starts the applications (reading 1).
constexpr Cell step(SourceState state, Event event) {
  using enum Action;
  constexpr auto no_info = SourceState::no_info;
  constexpr auto hold = SourceState::hold;
  constexpr auto transmit = SourceState::transmit;
  // clang-format off
  constexpr std::array<std::array<Cell, 3>, 5> table{{
      //  No Info               Hold                   Transmit
      {{{no_info, start_new}, {hold},                {transmit, start_new}}},  // New Register
      {{{hold, stop_all},     {hold},                {transmit}}},             // Start Manage
      {{{no_info},            {no_info, start_all},  {no_info}}},              // Stop Manage
      {{{no_info},            {transmit, start_all}, {transmit}}},             // TRANSMIT
      {{{no_info},            {hold},                {hold, stop_all}}},       // last HOLD, timeout
  }};
  // clang-format on
  return table.at(static_cast<std::size_t>(event)).at(static_cast<std::size_t>(state));
}

/// Where the table leads for a group. A record counts even if it came in No Info (reading 8).
constexpr SourceState state_of(bool managed, bool has_record) {
  const SourceState state =
      step(SourceState::no_info, managed ? Event::start_manage : Event::stop_manage).next;
  return step(state, has_record ? Event::transmit : Event::last_hold).next;
}

}  // namespace msnip::host_table
