// The compiled forms of the plant's steps.
#pragma once

#include "engine/kernel/job.hpp"

namespace simrun::plant {

/// This is defined in kernels.cpp, which is built once for each target.
template <Target T, class Steps>
Kernel<LaneBands> vector_kernel();

const Equations& ideal_equations();
const Equations& circuit_equations();
const Equations& driven_equations();

}  // namespace simrun::plant
