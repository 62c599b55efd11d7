// Tells one build from another. A rebuild with a changed model keeps the same version number.
#pragma once

#include <string>

namespace simrun {

/// Returns a hash of the version, and of the program or shared library that holds this code. Inside
/// Python that is simrun's module, and not the interpreter.
const std::string& build_id();

}  // namespace simrun
