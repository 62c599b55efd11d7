// One instance of a unit: the standard's state machine around a Simulation.
#pragma once

#include <functional>

#include "cli/fmi/unit_state.hpp"

namespace simrun::fmi {

enum class NumberType : bool { Real, Integer };

/// A call that the standard forbids, or a bad value, throws InputError.
class Instance {
 public:
  using Warn = std::function<void(std::string_view text)>;

  Instance(std::string_view resource_uri, std::string_view guid, Warn warn)
      : packed_(resource_uri, guid), warn_(std::move(warn)) {}

  /// Whether the models' warnings are passed on. It must be on when initialization ends.
  void set_logging(bool is_on) { is_logging_ = is_on; }

  void set_up(double start_s, std::optional<double> stop_s);
  void enter_initialization();
  void exit_initialization();
  void terminate();
  void reset() { state_ = {}; }
  void fail() { state_.mode = Mode::Error; }

  double get(NumberType type, std::size_t reference);
  void set(NumberType type, std::size_t reference, double value);

  /// Returns false if the scenario ended before the step did.
  bool step(double now_s, double step_s);
  [[nodiscard]] double time_s() const { return state_.clock.now_s; }
  [[nodiscard]] bool has_ended() const;

  /// Snapshots belong to the instance, and go with it. `save` overwrites `snapshot` if it is given.
  void* save(void* snapshot);
  void restore(const void* snapshot) { state_ = *find(snapshot); }
  /// Returns false, and does nothing, if that is no snapshot of this instance.
  bool discard(const void* snapshot) { return snapshots_.erase(snapshot) > 0; }
  std::vector<std::byte> serialize(const void* snapshot) {
    return find(snapshot)->serialize(packed_);
  }
  void* deserialize(std::span<const std::byte> bytes) {
    return keep(UnitState::deserialize(packed_, bytes));
  }

 private:
  void expect(std::initializer_list<Mode> modes) const;
  [[nodiscard]] const Variable& variable(NumberType type, std::size_t reference) const;
  void set_parameter(std::size_t reference, double value);
  Simulation& simulation();
  UnitState* find(const void* snapshot);
  void* keep(UnitState state);

  void advance_to(Tick tick);
  void send_due_command();
  void pass_on_warnings();

  PackedScenario packed_;
  Warn warn_;
  bool is_logging_ = false;
  UnitState state_;
  std::map<const void*, std::unique_ptr<UnitState>> snapshots_;
};

}  // namespace simrun::fmi
