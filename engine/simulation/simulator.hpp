// A set of models in their order, with the types erased: what commands and schedulers work on.
#pragma once

#include <optional>
#include <vector>

#include "engine/kernel/job.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

class Archive;
struct Context;
class Recorder;

/// One model's place in ModelStates, and its functions. A hook that it does not declare is null.
struct ModelType {
  std::size_t offset;
  std::size_t size;
  void (*construct)(void* model);
  // These two are null for a plain model, whose bytes are all that there is to it.
  void (*destroy)(void* model);
  void (*assign)(void* model, const void* other);
  /// Null for a model with containers that does not list its members.
  void (*transfer)(void* model, Archive& archive);

  using Hook = void (*)(Context& context, Sender self);
  Hook configure;
  Hook start;
  Hook react_to_change;
  Hook wake;
  void (*receive)(Context& context, Sender self, const Envelope& envelope);
  void (*summarise)(Context& context, Sender self, double* values);
};

struct SignalPlace {
  std::size_t offset;  ///< In ModelStates.
  /// Its index in the plant. A signal without one is held by a model, and changes only when that
  /// model acts.
  std::optional<std::uint32_t> plant_value;
};

struct Simulator {
  /// ModelStates holds the time, then what the models share, then each model.
  static constexpr std::size_t alignment = 64;
  static constexpr std::size_t shared_offset = alignment;

  Schema schema;
  std::vector<ModelType> models;
  std::vector<SignalPlace> signals{{0}};  ///< For each of the schema's.
  std::vector<std::size_t> held_signals;  ///< Those that models hold.
  ModelSet owning_models;                 ///< Those that are not plain.
  std::size_t plant_values = 0;
  std::size_t shared_size = 0;
  std::size_t states_size = 0;

  void (*construct_shared)(void* shared) = nullptr;
  const Equations& (*equations)(const Scenario&) = nullptr;
  /// Records the message that opens each of the steps whose rows the recorder has just been given.
  void (*announce_steps)(const void* shared, Recorder& recorder, Tick first,
                         std::size_t count) = nullptr;

 protected:
  // The parts of adding a model that need not know its type. All but the first are about the model
  // that was added last.
  void add_model(ModelSpec spec, const ModelType& type);
  void add_written_part(const char* tag);
  /// `values` lies in `model` or in `shared`, which are examples of their types.
  void add_signals(const Type& type, const void* values, const void* model, const void* shared);
  void add_summary(const Type& type);

 private:
  std::vector<const char*> written_parts_;  // The `type_tag` of each part that has its writer.
};

}  // namespace simrun
