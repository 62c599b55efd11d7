#include "engine/kernel/target.hpp"

namespace simrun {

Target widest_target() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    return Target::Avx512;
  if (__builtin_cpu_supports("avx2")) return Target::Avx2;
#endif
  return Target::Baseline;
}

}  // namespace simrun
