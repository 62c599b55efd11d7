#include "models/physics/driven_steps.hpp"
#include "models/physics/kernels.hpp"

namespace simrun::plant {
namespace {

template <class Steps>
const Equations& equations_of() {
  static const Equations equations = [] {
    Equations all{sizeof(Plant<double>) / sizeof(double),
                  Steps::signals,
                  Steps::state_end,
                  first_constant,
                  Steps::constants_end,
                  lanes::Loop<Steps, double, 1, Band>::kernel(),
                  lanes::Loop<Steps, double, 1, Band, true>::kernel()};
    // Even asking for a kernel runs code that was built for its target.
    const Target widest = widest_target();
    all.vector[0] = vector_kernel<Target::Baseline, Steps>();
    if (widest >= Target::Avx2) all.vector[1] = vector_kernel<Target::Avx2, Steps>();
    if (widest >= Target::Avx512) all.vector[2] = vector_kernel<Target::Avx512, Steps>();
    return all;
  }();
  return equations;
}

}  // namespace

const Equations& ideal_equations() { return equations_of<IdealSteps>(); }
const Equations& circuit_equations() { return equations_of<CircuitSteps>(); }
const Equations& driven_equations() { return equations_of<DrivenSteps>(); }

}  // namespace simrun::plant
