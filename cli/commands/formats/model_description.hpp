// The modelDescription.xml of an FMI 2.0 co-simulation unit.
#pragma once

#include <string>

namespace simrun {

struct Scenario;

/// `identifier` is the name of the unit's binary, without its ending.
std::string write_model_description(const Scenario& scenario, const std::string& identifier,
                                    const std::string& guid);

}  // namespace simrun
