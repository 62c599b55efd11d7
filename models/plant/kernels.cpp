// Built once for each Target, with its instruction set and with SIMRUN_TARGET naming it.
#include "models/plant/kernels.hpp"

#include "models/plant/ideal_steps.hpp"

namespace simrun::plant {

// Two vectors fill the arithmetic units; more would no longer fit in the registers.
template <Target T, class Steps>
Kernel vector_kernel() {
  return lanes::Loop<Steps, lanes::Vector, 2, false>::kernel();
}

template Kernel vector_kernel<Target::SIMRUN_TARGET, IdealSteps>();

}  // namespace simrun::plant
