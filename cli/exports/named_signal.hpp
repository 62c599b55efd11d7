// Signals under names that any format can hold without quoting.
#pragma once

#include "engine/store/stored_signal.hpp"

namespace simrun {

struct NamedSignal {
  std::string name;  ///< It starts with a letter, and has only letters, digits and underscores.
  StoredSignal values;
};

/// Opens each of those signals once, and leaves out time_s. Any name that a model can declare in
/// ASCII stays as it is, unless it starts with an underscore.
std::vector<NamedSignal> open_signals(const StoredLog& run, std::span<const std::string> names);

/// Those of `wanted` that the run's log does not hold.
std::vector<std::string> missing_signals(const StoredLog& run, std::vector<std::string> wanted);

}  // namespace simrun
