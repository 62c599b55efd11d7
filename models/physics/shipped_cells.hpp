// The cells in scenarios/vehicles/. The build copies their files into the library, so a program
// that has no data folder can use them too.
#pragma once

#include <string_view>

namespace simrun::shipped_cells {

extern const std::string_view lfp_toml;
extern const std::string_view nmc_toml;
extern const std::string_view nca_toml;

}  // namespace simrun::shipped_cells
