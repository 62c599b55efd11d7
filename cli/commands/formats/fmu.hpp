// A scenario as an FMI 2.0 co-simulation unit.
#pragma once

#include "cli/exports/exports.hpp"

namespace simrun {

/// The request's input is a scenario. Throws InputError or SystemError, and then leaves no file.
void export_fmu(const ExportRequest& request);

}  // namespace simrun
