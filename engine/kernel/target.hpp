// The instruction sets for which kernels are built. All give the same bits.
#pragma once

#include "engine/fields/field.hpp"

namespace simrun {

enum class Target : std::uint8_t { Baseline, Avx2, Avx512 };
constexpr auto enum_names(Target) { return name_list("baseline", "avx2", "avx512"); }
inline constexpr std::size_t target_count = enum_names(Target{}).size();

/// Returns the widest target that this CPU runs. The CPU runs all narrower ones too.
Target widest_target();

}  // namespace simrun
