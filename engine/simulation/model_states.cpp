#include "engine/simulation/model_states.hpp"

#include <cstring>

#include "engine/core/archive.hpp"

namespace simrun {

// Models with containers live for as long as the block does, whether or not a run uses them.
ModelStates::ModelStates(const Simulator& simulator)
    : simulator_(simulator),
      memory_(std::make_unique<std::byte[]>(simulator.states_size + Simulator::alignment)),
      block_(&memory_[-reinterpret_cast<std::uintptr_t>(memory_.get()) % Simulator::alignment]) {
  for_each_model(simulator.owning_models,
                 [&](std::size_t index) { simulator.models[index].construct(model(index)); });
}

ModelStates::~ModelStates() {
  for_each_model(simulator_.owning_models,
                 [&](std::size_t index) { simulator_.models[index].destroy(model(index)); });
}

ModelStates& ModelStates::operator=(const ModelStates& other) {
  require(&simulator_ == &other.simulator_, "a state stays with its simulator");
  if (this == &other) return *this;
  used_ = other.used_;
  std::memcpy(block_, other.block_, Simulator::shared_offset + simulator_.shared_size);
  for_each_model(used_, [&](std::size_t index) {
    const ModelType& type = simulator_.models[index];
    if (type.assign != nullptr) return type.assign(model(index), other.model(index));
    std::memcpy(model(index), other.model(index), type.size);
  });
  return *this;
}

void ModelStates::reset(ModelSet used) {
  used_ = used;
  set_time(0);
  simulator_.construct_shared(shared());
  for_each_model(used, [&](std::size_t index) {
    const ModelType& type = simulator_.models[index];
    if (type.destroy != nullptr) type.destroy(model(index));
    type.construct(model(index));
  });
}

void ModelStates::transfer(Archive& archive) {
  archive.transfer_bytes(block_, Simulator::shared_offset + simulator_.shared_size);
  for_each_model(
      used_, [&](std::size_t index) { simulator_.models[index].transfer(model(index), archive); });
}

}  // namespace simrun
