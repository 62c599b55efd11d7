// The /checks table of a run's file.
#pragma once

#include "engine/scenario/check.hpp"
#include "engine/store/hdf5.hpp"

namespace simrun {

void write_check_table(h5::Id file, std::span<const Check> checks,
                       std::span<const CheckResult> results);

}  // namespace simrun
