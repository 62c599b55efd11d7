// This file is built once for each Target, with its instruction set and with SIMRUN_TARGET naming
// it.
#include "models/physics/kernels.hpp"

#include "models/physics/driven_steps.hpp"

namespace simrun::plant {

template <Target T, class Steps>
Kernel<LaneBands> vector_kernel() {
  return lanes::Loop<Steps, lanes::Vector, Steps::groups, LaneBands>::kernel();
}

template Kernel<LaneBands> vector_kernel<Target::SIMRUN_TARGET, IdealSteps>();
template Kernel<LaneBands> vector_kernel<Target::SIMRUN_TARGET, CircuitSteps>();
template Kernel<LaneBands> vector_kernel<Target::SIMRUN_TARGET, DrivenSteps>();

}  // namespace simrun::plant
