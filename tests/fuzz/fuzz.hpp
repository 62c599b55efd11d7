// What a fuzz target needs. scripts/fuzz builds and runs each NAME_fuzz.cpp in this folder,
// starting from the files in seeds/NAME/.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>

#include "engine/core/error.hpp"

/// Makes `read(std::string_view bytes)` the target. An InputError is a proper refusal; any other
/// exception, such as that of a failed `require`, is a finding.
#ifdef SIMRUN_FUZZ_UNLINKED  // clang-tidy checks all targets as one unit
#define SIMRUN_FUZZ(read) static_assert(std::is_function_v<decltype(read)>)
#else
#define SIMRUN_FUZZ(read)                                                             \
  extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) { \
    try {                                                                             \
      read(std::string_view(reinterpret_cast<const char*>(data), size));              \
    } catch (const simrun::InputError&) {                                             \
    }                                                                                 \
    return 0;                                                                         \
  }                                                                                   \
  static_assert(true)
#endif
