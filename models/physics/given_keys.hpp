// The keys that a scenario writes or changes, for reviews that must tell them from defaults.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/scenario/draft.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

class GivenKeys {
 public:
  struct Key {
    /// Such as "cell.rc", even where only an element of that is changed. A region's condition is
    /// "EnvironmentData.incline_percent" or the like.
    std::string path;
    const Node* node;
    /// The key is written for this very scenario: in its own file, by an option, a sweep or an
    /// event. A base describes a vehicle for many uses, and a log's scenario writes out all keys.
    bool is_own;
    std::optional<std::size_t> event;  ///< The event that gives it, if one does.
  };

  /// Both arguments must outlive this.
  GivenKeys(const Scenario& scenario, const Draft& draft);

  /// The keys that `patterns` names. They are separated by spaces, and "cell.*" is a whole table.
  [[nodiscard]] std::vector<Key> matching(std::string_view patterns) const;
  [[nodiscard]] bool has(std::string_view patterns) const { return !matching(patterns).empty(); }

  /// The value that a key has at the start of the run, and its default. Each is an empty table if
  /// there is none.
  [[nodiscard]] Node value_of(std::string_view path) const;
  [[nodiscard]] Node default_of(std::string_view path) const;

 private:
  const Scenario& scenario_;
  std::vector<Key> keys_;
};

/// Whether the scenario gives or sweeps any of those keys of a table. Ask this while files are
/// read, since a swept key has no value yet when the models are chosen.
bool gives_any(const Draft& draft, std::string_view table,
               std::initializer_list<std::string_view> keys);

/// Adds a warning with the file and line of that key.
void warn_at(std::string_view path, std::string_view problem, Draft& draft);

/// Adds one warning that names all these keys, unless there are none.
void warn_of_no_effect(std::span<const GivenKeys::Key> keys, std::string_view reason, Draft& draft);

}  // namespace simrun
