#include "engine/core/build_id.hpp"

#include <link.h>

#include <algorithm>
#include <cstdint>

#include "engine/core/hasher.hpp"
#include "engine/core/version.hpp"

namespace simrun {
namespace {

// Hashes the notes of the program or library that holds this code. Among them is the build ID,
// which the linker makes from all of its contents.
int hash_own_notes(dl_phdr_info* object, std::size_t /*size*/, void* hasher) {
  const auto here = reinterpret_cast<std::uintptr_t>(&hash_own_notes) - object->dlpi_addr;
  const std::span segments(object->dlpi_phdr, object->dlpi_phnum);
  const auto holds_this_code = [&](const auto& segment) {
    return segment.p_type == PT_LOAD && here - segment.p_vaddr < segment.p_memsz;
  };
  if (std::none_of(segments.begin(), segments.end(), holds_this_code)) return 0;
  static_cast<Hasher*>(hasher)->add(std::as_bytes(segments));
  for (const auto& segment : segments) {
    if (segment.p_type != PT_NOTE) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    const auto* notes = reinterpret_cast<const std::byte*>(object->dlpi_addr + segment.p_vaddr);
    static_cast<Hasher*>(hasher)->add({notes, segment.p_memsz});
  }
  return 1;
}

}  // namespace

const std::string& build_id() {
  static const std::string id = [] {
    Hasher hasher;
    hasher.add(version());
    dl_iterate_phdr(hash_own_notes, &hasher);
    return hasher.hex();
  }();
  return id;
}

}  // namespace simrun
