// A random scenario while it is being made.
//
// Values are written as patterns: <low:high> is a number, which is whole unless `low` has a decimal
// point, and (a|b|c) is one of those. A value with a pattern is also offered to the sweep.
#pragma once

#include <set>

#include "tests/support/dice.hpp"

namespace simrun::test {

/// A sweep picks a kind first and then a key, so that the many table keys do not crowd out others.
enum class AxisKind : std::uint8_t {
  Key,
  Structure,
  Time,
  Journey,
  Payload,
  Change,
  Check,
  Hazard
};

struct Setting {
  std::string key;
  std::string pattern;
  AxisKind kind = AxisKind::Payload;
};

/// "<low:high>", for a number that need not be whole.
std::string between(double low, double high);

/// "('a'|'b')".
std::string one_of(const std::vector<std::string>& names);

/// "a" and "b" for "(a|b)"; nothing unless the whole pattern is one choice.
std::vector<std::string> options_of(const std::string& pattern);

/// A list of that many values, each drawn by itself.
std::string list_of(const std::string& pattern, int count);

class Sketch {
 public:
  explicit Sketch(std::uint64_t seed);

  /// A value for the pattern.
  std::string draw(const std::string& pattern);

  /// One element of a list that is not empty.
  template <class List>
  const auto& pick(const List& list) {
    return list[dice.whole(0, static_cast<int>(std::size(list)) - 1)];
  }

  /// Gives a key, such as "motor.max_rpm", unless it is given already.
  void set(const Setting& setting);

  /// Lets the sweep vary a key, whether or not it is given.
  void offer(const Setting& setting);

  /// Adds an entry to the list "event", "expect" or "stop", and returns its key: "expect[2]".
  std::string add(const std::string& list, const std::vector<Setting>& settings);

  /// Adds an event at `next_s`, moves that on to a random time, and returns the event's key.
  std::string send(const std::string& message, std::vector<Setting> fields = {},
                   AxisKind time_kind = AxisKind::Time);

  /// The same, for an event that repeats.
  std::string repeat(const std::string& message, std::vector<Setting> fields = {});

  /// Adds a stop at the goal, if there is one, and forgets the goal.
  void stop_at_goal();

  /// Keeps a file under a new name with that ending, and returns the name.
  std::string add_file(const std::string& ending, const std::string& bytes);

  /// From now on, events and checks go into the last third of the run.
  void turn_late();

  [[nodiscard]] std::string toml() const;

  struct Message {
    std::string name;
    double at_s;
  };

  Dice dice;
  double duration_s;
  double from_s = 0;  ///< events come from this time on
  double until_s;     ///< and up to this one
  double next_s = 0;  ///< the time of the next event
  bool is_late = false;
  bool is_bench = false;
  std::string controller = "motor";  ///< the table that has most say in how the vehicle moves
  std::string goal;                  ///< the summary key that tells when it got there, if any

  std::set<std::string> tables;
  std::map<std::string, std::string> values;  ///< by their whole keys
  std::vector<Message> sent;
  std::vector<Setting> early_axes;
  std::vector<Setting> late_axes;
  Files files;

 private:
  void choose_next_time();

  std::map<std::string, int> list_lengths_;
  std::string lists_;
};

}  // namespace simrun::test
