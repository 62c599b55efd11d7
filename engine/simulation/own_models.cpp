#include "engine/simulation/own_models.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>

namespace simrun {
namespace {

using Address = std::uintptr_t;

// No type says where a class holds a pointer, so each word of the model is tried as one. Counts and
// ticks lie far below the addresses of a process, and doubles far above them.
void for_each_word(const Simulator& simulator, const RunState& state, std::size_t model,
                   auto visit) {
  auto* bytes = static_cast<std::byte*>(state.models.model(model));
  for (std::size_t at = 0; at + sizeof(Address) <= simulator.models[model].size;
       at += sizeof(Address)) {
    Address word = 0;
    std::memcpy(&word, bytes + at, sizeof word);
    visit(word, bytes + at);
  }
}

bool is_mapped(Address word) {
  const auto page_bytes = static_cast<Address>(sysconf(_SC_PAGESIZE));
  auto* page = reinterpret_cast<void*>(word - word % page_bytes);  // NOLINT(*-no-int-to-ptr)
  return word >= Address{1} << 32U && msync(page, 1, MS_ASYNC) == 0;
}

}  // namespace

std::string why_not_plain(const Simulator& simulator, const RunState& state) {
  std::string why;
  for_each_model(state.models.used() & simulator.schema.own_models(), [&](std::size_t model) {
    const ModelType& type = simulator.models[model];
    const char* cause = type.transfer == nullptr ? "owns containers" : nullptr;
    for_each_word(simulator, state, model, [&](Address word, std::byte* /*place*/) {
      if (type.destroy == nullptr && is_mapped(word)) cause = "holds a pointer";
    });
    if (cause == nullptr) return;
    why = fmt::format("the model {} {}", in_quotes(simulator.schema.models[model].name), cause);
  });
  return why;
}

void redirect_pointers(const Simulator& simulator, const RunState& source, RunState& copy) {
  for_each_model(copy.models.used() & simulator.schema.own_models(), [&](std::size_t model) {
    for_each_word(simulator, copy, model, [&](Address word, std::byte* place) {
      const auto redirect = [&](const void* from, const void* to, std::size_t size) {
        const Address offset = word - reinterpret_cast<Address>(from);
        const Address moved = reinterpret_cast<Address>(to) + offset;
        if (offset < size) std::memcpy(place, &moved, sizeof moved);
      };
      redirect(source.models.shared(), copy.models.shared(),
               simulator.states_size - Simulator::shared_offset);
      redirect(source.changed_tables.data(), copy.changed_tables.data(),
               source.changed_tables.size());
    });
  });
}

}  // namespace simrun
