#include "models/physics/pack.hpp"

namespace simrun {

double pack_mass_kg(const PackParams& pack) {
  if (pack.kg_per_kwh == 0 || !is_set(pack.nominal_v)) return 0;
  return pack.kg_per_kwh * pack.nominal_v * pack.capacity_ah / 1000;
}

}  // namespace simrun
