#include "cli/fmi/unit_state.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/archive.hpp"
#include "engine/core/build_id.hpp"
#include "engine/core/hasher.hpp"

namespace simrun::fmi {
namespace {

// A serialized state is this, and then the body.
struct StateHeader {
  Text<40> guid;
  Text<32> build;
  Text<32> body_hash;
  std::size_t body_size = 0;
};

StateHeader header_of(const PackedScenario& packed, std::span<const std::byte> body) {
  Hasher hasher;
  hasher.add(body);
  return {packed.guid().c_str(), build_id().c_str(), hasher.hex().c_str(), body.size()};
}

void transfer_body(UnitState& state, std::vector<std::byte>& simulation, Archive& archive) {
  std::apply([&](auto&... members) { (archive.transfer(members), ...); },
             std::tie(state.mode, state.clock, state.settings, state.inputs, state.are_inputs_new,
                      state.command, state.command_tick, state.keeps_messages, simulation));
}

// No run is longer than max_time_s, so all later times may share one tick.
double in_ticks(double seconds) { return std::clamp(seconds, 0.0, 2 * max_time_s) * ticks_per_s; }

}  // namespace

// Events are timed to the microsecond. An importer that adds up its steps drifts as it goes on.
double ImporterClock::slack_s(double time_s) const {
  const double drift_s = 1e-9 * std::abs(time_s - start_s) + 1e-15 * std::abs(start_s);
  return std::min(0.5e-6 + drift_s, dt_s / 10);
}

Tick ImporterClock::tick_until(double time_s) const {
  return static_cast<Tick>(std::floor(in_ticks(time_s - start_s + slack_s(time_s))));
}

Tick ImporterClock::tick_from(double time_s) const {
  return static_cast<Tick>(std::ceil(in_ticks(time_s - start_s - slack_s(time_s))));
}

void UnitState::start(const PackedScenario& packed) {
  const Tick stop_tick = std::isfinite(clock.stop_s) ? clock.tick_from(clock.stop_s) : 0;
  simulation = packed.start(settings, std::min(stop_tick, to_ticks(max_time_s)));
}

std::vector<std::byte> UnitState::serialize(const PackedScenario& packed) const {
  std::vector<std::byte> saved = simulation ? simulation->save() : std::vector<std::byte>{};
  Archive body_archive;
  transfer_body(const_cast<UnitState&>(*this), saved, body_archive);  // Writing changes nothing.
  std::vector<std::byte> body = body_archive.take_bytes();
  StateHeader header = header_of(packed, body);
  Archive whole;
  whole.transfer(header);
  whole.transfer_bytes(body.data(), body.size());
  return whole.take_bytes();
}

UnitState UnitState::deserialize(const PackedScenario& packed, std::span<const std::byte> bytes) {
  const auto refuse_if = [](bool is_wrong, const char* cause) {
    if (is_wrong) throw InputError(cause);
  };
  StateHeader header;
  refuse_if(bytes.size() < sizeof header, "the bytes are too few for a state");
  Archive(bytes).transfer(header);
  std::span<const std::byte> body = bytes.subspan(sizeof header);
  body = body.first(std::min(body.size(), header.body_size));
  const StateHeader expected = header_of(packed, body);
  refuse_if(header.guid != expected.guid, "the bytes are not a state of this unit");
  refuse_if(header.build != expected.build, "the state is from another build of this unit");
  refuse_if(header.body_hash != expected.body_hash || header.body_size != expected.body_size,
            "the state is damaged or cut short");

  UnitState state;
  std::vector<std::byte> saved;
  Archive archive(body);
  transfer_body(state, saved, archive);
  if (!saved.empty()) {
    state.start(packed);
    state.simulation->restore(saved);
  }
  return state;
}

}  // namespace simrun::fmi
