// Lists of types, for wiring at compile time.
#pragma once

#include <type_traits>

namespace simrun {

/// The address of this variable stands for the type at run time.
template <class T>
inline char type_tag = 0;

template <class... Ts>
struct List {
  template <class T>
  static constexpr bool contains = (std::is_same_v<T, Ts> || ...);

  /// Calls `visit.operator()<T>()` for each type, in order.
  static constexpr void for_each([[maybe_unused]] auto visit) {
    (visit.template operator()<Ts>(), ...);
  }
};

}  // namespace simrun
