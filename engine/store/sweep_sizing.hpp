// The attribute `answer` and the group /sizing of a sweep's file.
#pragma once

#include "engine/store/hdf5.hpp"
#include "engine/sweep/sizing.hpp"

namespace simrun {

void write_sizing(h5::Id file, const Sizing& sizing);

}  // namespace simrun
