#include "engine/simulation/simulator.hpp"

#include <algorithm>

#include "engine/simulation/alarms.hpp"

namespace simrun {
namespace {

void add_quantities(std::vector<Quantity>& quantities, const Type& values, std::size_t model) {
  for (const Field& field : values.fields) {
    require(field.type->kind == Type::Kind::Float && field.type->size == sizeof(double),
            "signals and summaries are doubles");
    require(std::ranges::count(quantities, field.name, &Quantity::name) == 0,
            "two signals or summary keys have one name");
    quantities.push_back({field.name, field.unit, field.meaning, model, field.is_total});
  }
}

// Unsigned, so that a place before the start gives a very large number.
std::size_t bytes_from(const void* start, const void* place) {
  return reinterpret_cast<std::uintptr_t>(place) - reinterpret_cast<std::uintptr_t>(start);
}

}  // namespace

void Simulator::add_model(ModelSpec spec, const ModelType& type) {
  require(models.size() < Alarms::scheduler, "too many models");
  owning_models[models.size()] = type.destroy != nullptr;
  states_size = type.offset + type.size;
  spec.first_summary = schema.summary.size();
  schema.models.push_back(spec);
  models.push_back(type);
}

void Simulator::add_written_part(const char* tag) {
  require(std::ranges::count(written_parts_, tag) == 0, "two models write one shared part");
  written_parts_.push_back(tag);
}

void Simulator::add_signals(const Type& type, const void* values, const void* model,
                            const void* shared) {
  add_quantities(schema.signals, type, models.size() - 1);
  const std::size_t in_shared = bytes_from(shared, values);
  const std::size_t in_model = bytes_from(model, values);
  require(in_shared < shared_size || in_model < models.back().size,
          "a model's signals are one of its members");
  for (const Field& field : type.fields) {
    const std::size_t start =
        in_shared < shared_size ? shared_offset + in_shared : models.back().offset + in_model;
    SignalPlace place{start + field.offset};
    if (in_shared < plant_values * sizeof(double)) {
      place.plant_value = static_cast<std::uint32_t>((in_shared + field.offset) / sizeof(double));
    } else {
      held_signals.push_back(signals.size());
    }
    signals.push_back(place);
  }
}

void Simulator::add_summary(const Type& type) {
  add_quantities(schema.summary, type, models.size() - 1);
}

}  // namespace simrun
