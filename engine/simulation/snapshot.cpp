#include "engine/simulation/snapshot.hpp"

#include <fmt/format.h>
#include <link.h>

#include <cstring>

#include "engine/core/archive.hpp"
#include "engine/core/hasher.hpp"
#include "engine/core/version.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/own_models.hpp"

namespace simrun {
namespace {

using Hash = Text<32>;

// A snapshot is this, then the archive, then a hash of both.
struct SnapshotHeader {
  Text<16> mark = "simrun state";
  Hash build;
  Hash scenario;
};

Hash hash_of(std::span<const std::byte> bytes) {
  Hasher hasher;
  hasher.add(bytes);
  return std::string_view(hasher.hex());
}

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

SnapshotHeader header_for(const Simulator& simulator, const Scenario& scenario) {
  Hasher build;
  build.add(version());
  dl_iterate_phdr(hash_own_notes, &build);
  for (std::size_t model = 0; model < simulator.models.size(); ++model) {
    build.add(
        fmt::format("{} {}\n", simulator.schema.models[model].name, simulator.models[model].size));
  }
  Hasher source;
  source.add(scenario.source->toml);
  for (const auto& [name, file] : scenario.source->inputs.files()) {
    source.add(fmt::format("\n{} {}\n", name, file.bytes->size()));
    source.add(*file.bytes);
  }
  return {.build = std::string_view(build.hex()), .scenario = std::string_view(source.hex())};
}

void transfer_state(RunState& state, const SnapshotExtras& extras, Archive& archive) {
  state.models.transfer(archive);
  archive.transfer(state);
  if (extras) extras(archive);
}

}  // namespace

std::vector<std::byte> save_state(const Simulator& simulator, const Scenario& scenario,
                                  const RunState& state, const SnapshotExtras& extras) {
  if (const std::string why = why_not_plain(simulator, state); !why.empty()) {
    throw InputError(fmt::format(
        "cannot save the simulation: {}; give it only numbers, Text, std::array and Paged as "
        "members, or copy the simulation instead",
        why));
  }
  Archive archive;
  SnapshotHeader header = header_for(simulator, scenario);
  archive.transfer(header);
  transfer_state(const_cast<RunState&>(state), extras, archive);  // Writing changes nothing.
  std::vector<std::byte> bytes = archive.take_bytes();
  const Hash hash = hash_of(bytes);
  bytes.resize(bytes.size() + sizeof hash);
  std::memcpy(&bytes[bytes.size() - sizeof hash], &hash, sizeof hash);
  return bytes;
}

RunState restore_state(const Simulator& simulator, const Scenario& scenario,
                       std::span<const std::byte> bytes, const SnapshotExtras& extras) {
  const auto refuse_if = [](bool is_wrong, const char* cause) {
    if (is_wrong) throw InputError(fmt::format("cannot restore the simulation: {}", cause));
  };
  const SnapshotHeader expected = header_for(simulator, scenario);
  SnapshotHeader header;
  Hash hash;
  refuse_if(bytes.size() < sizeof header + sizeof hash, "the bytes are too few for a saved state");
  std::memcpy(&hash, bytes.last(sizeof hash).data(), sizeof hash);
  bytes = bytes.first(bytes.size() - sizeof hash);
  Archive archive(bytes);
  archive.transfer(header);
  refuse_if(header.mark != expected.mark, "the bytes are not a saved state");
  refuse_if(hash != hash_of(bytes), "the saved state is damaged or cut short");
  refuse_if(header.build != expected.build, "the state was saved by another build of the program");
  refuse_if(header.scenario != expected.scenario,
            "the state was saved from another scenario, or with other settings or files");
  RunState state(simulator);
  state.models.reset(scenario.used);
  transfer_state(state, extras, archive);
  return state;
}

}  // namespace simrun
