// Builds xxHash and yaml-cpp into the binary, so that a unit does not need them to be installed.
#define XXH_STATIC_LINKING_ONLY
#define XXH_IMPLEMENTATION

#include <xxhash.h>

#include <cstddef>

// Debian's static yaml-cpp was compiled for programs, so it cannot reach this flag in the C library
// from a shared object. Zero is always safe: it says that there may be other threads.
extern "C" {
char __libc_single_threaded = 0;
}

// xxHash's library also has these, which choose the widest vectors and give the same hashes.
extern "C" XXH64_hash_t XXH3_64bits_dispatch(const void* bytes, std::size_t size) {
  return XXH3_64bits(bytes, size);
}

extern "C" XXH_errorcode XXH3_128bits_update_dispatch(XXH3_state_t* state, const void* bytes,
                                                      std::size_t size) {
  return XXH3_128bits_update(state, bytes, size);
}
