// The plant and the models of one run, in one block of memory that can be copied.
#pragma once

#include <memory>
#include <span>

#include "engine/simulation/simulator.hpp"

namespace simrun {

class ModelStates {
 public:
  /// It holds no run until `reset`. `simulator` must outlive it.
  explicit ModelStates(const Simulator& simulator);
  ModelStates(const ModelStates& other) : ModelStates(other.simulator_) { *this = other; }
  /// Precondition: both have the same simulator.
  ModelStates& operator=(const ModelStates& other);
  ~ModelStates();

  /// Gives those models, and what they share, their default values.
  void reset(ModelSet used);

  [[nodiscard]] ModelSet used() const { return used_; }
  [[nodiscard]] void* model(std::size_t index) const { return at(simulator_.models[index].offset); }
  [[nodiscard]] void* shared() const { return at(Simulator::shared_offset); }
  [[nodiscard]] std::span<double> plant() const {
    return {static_cast<double*>(shared()), simulator_.plant_values};
  }

  /// One of the schema's signals.
  [[nodiscard]] const double& signal(std::size_t index) const {
    return *static_cast<const double*>(at(simulator_.signals[index].offset));
  }
  void set_time(Tick tick) { *static_cast<double*>(at(0)) = to_seconds(tick); }

  /// Precondition: each model in use can be transferred, and it is the same set on both sides.
  void transfer(Archive& archive);

 private:
  [[nodiscard]] void* at(std::size_t offset) const { return block_ + offset; }

  const Simulator& simulator_;
  std::unique_ptr<std::byte[]> memory_;
  std::byte* block_;  // The first aligned byte of that memory.
  ModelSet used_;
};

}  // namespace simrun
