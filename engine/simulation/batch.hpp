// Many cases that step together in vector lanes while a program steers them. Each has its own
// scheduler, and the bits that it has alone.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "engine/kernel/lanes.hpp"
#include "engine/simulation/scheduler.hpp"

namespace simrun {

/// Describes a command that only replaces the one before it, such as a speed to hold.
///
/// Delivering a message costs many times as much as a step. So once a case has taken such a command
/// without objection, the next ones are written straight into its lane. Only the last of them is
/// delivered, just before anything else happens to the case.
struct Shortcut {
  static constexpr std::size_t max_bytes = 16;

  std::uint16_t command_id;  ///< The message. Its fields are all doubles, and it has one receiver.
  std::uint16_t reply_id;    ///< All that the receiver publishes when it obeys.
  /// Does to the plant what the receiver does when it obeys.
  void (*write)(const std::byte* command, LanePlant plant);
};

/// Bad input throws InputError, and leaves the batch as it was. A case that is over stays as it
/// ended, and ignores messages, until it is reset or becomes a copy.
class Batch {
 public:
  /// Some of the cases, by their indices.
  using Cases = std::span<const std::size_t>;

  /// Settles tick 0 of each case. `simulator` must outlive the batch.
  Batch(const Simulator& simulator, std::vector<Scenario> scenarios, const Shortcut& shortcut,
        Target target = widest_target());
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;

  /// Takes that many steps in each case, or those that it has left.
  void step(Tick ticks);

  /// Delivers `messages[n]` to `cases[n]`, as one more event of its present tick. Precondition:
  /// each field is in range.
  void send(Cases cases, std::span<const Envelope> messages);
  /// The same, far quicker, for the shortcut's command. `commands` holds one for each of `cases`.
  void command(Cases cases, std::span<const std::byte> commands);

  /// Starts these cases again from tick 0, each with the scenario that it was given at first.
  void reset(Cases cases);
  /// Makes each of `cases` a branch of the source beside it, parameters included. All sources are
  /// read before any case is written.
  void copy(Cases sources, Cases cases);

  [[nodiscard]] std::size_t size() const { return places_.size(); }
  /// How many cases are not over.
  [[nodiscard]] std::size_t running() const { return running_; }
  /// How often a case has broken down.
  [[nodiscard]] std::size_t breakdowns() const { return breakdowns_; }
  /// How many commands have taken the shortcut.
  [[nodiscard]] std::size_t shortcuts_taken() const { return shortcuts_taken_; }

  // Precondition for these: the index is below `size`.
  [[nodiscard]] bool is_over(std::size_t index) const { return !places_[index].is_running; }
  [[nodiscard]] Tick tick(std::size_t index) const;
  [[nodiscard]] const Scenario& scenario(std::size_t index) const {
    return schedulers_[index].scenario();
  }
  /// The status, the summary and the checks of a case, as they stand.
  [[nodiscard]] Outcome outcome(std::size_t index);

  /// Gives one of the schema's signals for every case, and NaN for a case that lacks it.
  void read(std::size_t signal, std::span<double> values) const;

 private:
  // Consecutive cases that one call of the kernel steps.
  struct Group {
    Lanes lanes;
    std::size_t first_case;
    Tick clock = 0;  // The steps that the lanes have taken together.
    LaneSet running = 0;
    std::array<Tick, max_lanes> due{};  // On that clock. An idle lane is due `never`.
  };

  // All that commanding and reading a case touch. A scheduler is large, and so rarely in the cache.
  struct Place {
    Group* group;
    LanePlant plant;
    Tick started_at = 0;  // The group's clock at the case's tick 0.
    std::uint8_t lane;
    bool is_running = false;
    bool takes_shortcut = false;
    bool has_undelivered = false;
    alignas(8) std::array<std::byte, Shortcut::max_bytes> undelivered{};
  };

  void refuse_unknown(Cases cases) const;
  void refuse_out_of_range(Cases cases, std::span<const std::byte> commands) const;
  void step_group(Group& group, Tick ticks);
  void enter_lane(std::size_t index);
  void catch_up(std::size_t index);
  void send_on(std::size_t index);
  const RunState& state(std::size_t index);
  void try_command(std::size_t index, const std::byte* command);
  bool deliver_as_predicted(Scheduler& scheduler, const std::byte* command) const;

  const Simulator& simulator_;
  const std::vector<Scenario> scenarios_;
  Shortcut shortcut_;
  PowMemo memo_;
  std::deque<Group> groups_;
  std::deque<Scheduler> schedulers_;
  std::vector<Place> places_;
  ModelSet used_by_all_ = ModelSet().set();
  std::size_t running_ = 0;
  std::size_t breakdowns_ = 0;
  std::size_t shortcuts_taken_ = 0;
};

}  // namespace simrun
