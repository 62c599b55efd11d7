#include "engine/simulation/snapshot.hpp"

#include <fmt/format.h>

#include <cstring>

#include "engine/core/archive.hpp"
#include "engine/core/build_id.hpp"
#include "engine/core/hasher.hpp"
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

SnapshotHeader header_for(const Simulator& simulator, const Scenario& scenario) {
  Hasher build;
  build.add(build_id());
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
