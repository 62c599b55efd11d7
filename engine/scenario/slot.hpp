// Where one key's value lives in a Scenario, so that a sweep can change it without reading TOML.
#pragma once

#include <string>

#include "engine/input/node.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

/// How input becomes a stored number, bool or enum.
struct ScalarFormat {
  const Field* field = nullptr;
  const Type* type = nullptr;  ///< The type of the field, or of its elements.
  double scale = 1;            ///< Input is multiplied by this to be stored: 1e6 for duration_s.

  /// The value as a number (an enum's index, a bool's 0 or 1). Throws InputError unless it fits.
  [[nodiscard]] double read(const Node& value, std::string_view path) const;

  [[nodiscard]] bool accepts(double value) const;

  /// Why `value` is not accepted.
  [[nodiscard]] std::string refusal(double value) const;

  /// Precondition: the format accepts `value`.
  void store(std::byte* place, double value) const;
};

struct Slot {
  enum class Area : std::uint8_t { Tables, Checks, EventTimes, Payloads };

  Area area = Area::Tables;
  std::size_t index = 0;  ///< The index of the check or event.
  std::size_t offset = 0;
  ScalarFormat format;

  /// Precondition: the format accepts `value`. Other copies of the scenario stay as they are.
  void store(Scenario& scenario, double value) const;
};

}  // namespace simrun
