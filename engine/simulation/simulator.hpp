// A set of models in their order, with the types erased: what commands and schedulers work on.
#pragma once

#include <memory>
#include <vector>

#include "engine/simulation/port.hpp"

namespace simrun {

struct Equations;
class Recorder;

/// The state that the models of one run share.
class AnyShared {
 public:
  virtual ~AnyShared() = default;
  virtual void reset() = 0;
  virtual std::span<double> plant() = 0;
  /// Records the message that opens each of the steps whose rows the recorder has just been given.
  virtual void announce_steps(Recorder& recorder, Tick first, std::size_t count) const = 0;
};

class AnyModel {
 public:
  virtual ~AnyModel() = default;
  virtual void reset() = 0;
  virtual void configure() = 0;
  virtual void start() = 0;
  virtual void wake() = 0;
  virtual void receive(const Envelope& envelope) = 0;
  /// Adds where each of its signals lives.
  virtual void list_signals(std::vector<const double*>& places) const = 0;
  virtual void summarise(double* values) = 0;
};

struct Simulator {
  Schema schema;
  const Equations& (*equations)(const Scenario&) = nullptr;
  std::unique_ptr<AnyShared> (*make_shared)() = nullptr;
  std::vector<std::unique_ptr<AnyModel> (*)(AnyShared&, Context&, Sender)> make_models;
};

}  // namespace simrun
