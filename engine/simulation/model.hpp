// What a model is made of. Each hook has one job: it reads files, derives values, or reacts.
#pragma once

#include "engine/simulation/port.hpp"

namespace simrun {

/// What the hooks below return, which tells them from those that a model declares.
struct NoHook {};

/// A model derives from this, has a `static constexpr std::string_view name`, and declares again
/// whichever of these it needs. It is copyable, holds no addresses, and does no I/O during a run.
///
/// It may also have these two, each of which gives a struct of doubles with a field list:
///   `signals(shared) const`, a reference to values that are logged at every tick;
///   `summary(port) const`, its keys of the summary.
struct ModelDefaults {
  using Tables = List<>;     ///< The parameters that it brings.
  using Receives = List<>;   ///< For each of these messages, it has `on(message, port)`.
  using Publishes = List<>;  ///< All messages that it sends, apart from Log.
  using Writes = List<>;     ///< The shared parts that it alone may `edit`.

  /// True for a model, such as a sensor, whose only effect is the messages that it publishes. It is
  /// never called in a run in which nobody receives any of them.
  static constexpr bool only_publishes = false;

  // Once for all cases of a scenario:

  /// Reads the files that the scenario names, and attaches what it finds. It is called for every
  /// model, before any is asked whether it is `used`.
  static NoHook read_files(FileReading& /*reading*/) { return {}; }
  /// A model that is not used is never called again, and has no signals or summary.
  static NoHook used(const Scenario& /*scenario*/) { return {}; }

  // Once for each case, before it runs:

  /// Fills in keys that the scenario leaves out, from the case's other values. It may find its own
  /// results for an earlier case there.
  static NoHook derive_values(Scenario& /*scenario*/) { return {}; }
  /// Throws KeyError if parameters contradict each other. It is also called after changes.
  static NoHook validate(const Scenario& /*scenario*/) { return {}; }
  /// Adds warnings to the draft. A sweep calls it for one case only.
  static NoHook review_scenario(const Scenario& /*scenario*/, Draft& /*draft*/) { return {}; }

  // During a run:

  /// Works out constants from the parameters: before any model starts, and after a change. It does
  /// not act, so calling it again with the same parameters changes nothing.
  NoHook configure(auto& /*port*/) { return {}; }
  /// Sets its initial state, at tick 0.
  NoHook start(auto& /*port*/) { return {}; }
  /// Acts on parameters that have changed, once all models are configured anew.
  NoHook react_to_change(auto& /*port*/) { return {}; }
  /// Acts after a step, when it has asked to.
  NoHook wake(auto& /*port*/) { return {}; }
};

}  // namespace simrun
