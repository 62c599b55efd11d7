// All that a model may do to the run around it.
#pragma once

#include <fmt/core.h>

#include "engine/core/type_list.hpp"
#include "engine/scenario/log_message.hpp"
#include "engine/simulation/alarms.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

/// Whether `place` is one of `values`.
inline bool is_among(const double* place, std::span<const double> values) {
  return reinterpret_cast<std::uintptr_t>(place) - reinterpret_cast<std::uintptr_t>(values.data()) <
         values.size_bytes();
}

/// What the models of one run have in common with its scheduler.
struct Context {
  const Scenario* scenario = nullptr;
  Tick tick = 0;
  Sender sender = outside;  ///< of the message being delivered
  bool is_recorded = false;
  std::span<double> plant;
  Alarms alarms;
  Bus bus;
};

template <class Model>
class Port {
 public:
  Port(Context& context, Sender self) : context_(context), self_(self) {}

  /// The number of steps taken so far.
  [[nodiscard]] Tick tick() const { return context_.tick; }

  [[nodiscard]] const Scenario& scenario() const { return *context_.scenario; }

  /// Any model's table of parameters.
  template <class Params>
  [[nodiscard]] const Params& params() const {
    return scenario().template params<Params>();
  }

  /// Who published the message being handled.
  [[nodiscard]] Sender sender() const { return context_.sender; }
  [[nodiscard]] Sender self() const { return self_; }

  [[nodiscard]] std::string_view name_of(Sender sender) const {
    return sender == outside ? "outside" : scenario().schema->models[sender].name;
  }

  /// Queues a copy, which is delivered after the current handler returns.
  template <class Message>
  void publish(const Message& message) {
    static_assert(Model::Publishes::template contains<Message>, "list it in the model's Publishes");
    if (context_.is_recorded || has_receiver(Message::info.id))
      context_.bus.post_copy(message, self_);
  }

  /// Passes on a list of any length that it has received.
  template <class Message>
  void publish(const Paged<Message>& list) {
    const std::span<const Message> pages = list.pages();
    if (pages.size() == 1) return publish(pages[0]);
    context_.bus.post({reinterpret_cast<const std::byte*>(pages.data()),
                       static_cast<std::uint32_t>(pages.size()), Message::info.id, self_});
  }

  template <class... Args>
  void log(Severity severity, fmt::format_string<Args...> format, Args&&... args) {
    if (!context_.is_recorded) return;
    const std::string text = fmt::format(format, std::forward<Args>(args)...);
    context_.bus.post_copy(Log{std::string_view(text), severity, Model::name}, self_);
  }

  /// Asks for `wake` after the step that reaches `tick`, in place of any tick asked for before.
  void wake_at(Tick tick) { context_.alarms.set_tick(self_, tick); }
  void wake_in(Tick ticks) { wake_at(tick() + ticks); }

  /// Asks for `wake` after the first step that leaves `value` below `low` or above `high`.
  /// Precondition: `value` is a member of the plant.
  void wake_outside(const double& value, double low, double high) {
    require(is_among(&value, context_.plant), "only the plant's values can wake a model");
    const auto index = static_cast<std::size_t>(&value - context_.plant.data());
    context_.alarms.set_band({self_, index, low, high});
  }

  /// Takes back all requests to be woken. Being woken does that too.
  void sleep() { context_.alarms.clear(self_); }

 private:
  [[nodiscard]] bool has_receiver(std::uint16_t id) const {
    const Schema& schema = *scenario().schema;
    return (schema.messages[schema.message_index(id)].receivers & scenario().used).any();
  }

  Context& context_;
  Sender self_;
};

/// A model derives from this, has a `static constexpr std::string_view name`, and declares again
/// whichever of these it needs. It is copyable, and does no I/O once its scenario is loaded.
/// It may also have, each giving a struct of doubles with a field list:
///   `signals(shared) const`, a reference to values that are logged at every tick;
///   `summary(port) const`, its keys of the summary.
struct ModelDefaults {
  using Tables = List<>;     ///< the parameters that it brings
  using Receives = List<>;   ///< for each, it has `on(message, port)`
  using Publishes = List<>;  ///< all but Log

  /// A model that is not used is never called, and has no signals or summary.
  static bool used(const Scenario& /*scenario*/) { return true; }

  /// Reads its files from the draft's inputs, once for all runs of the scenario.
  static void load(Scenario& /*scenario*/, Draft& /*draft*/) {}

  /// Throws KeyError if parameters contradict each other. A sweep calls it for each case.
  static void validate(const Scenario& /*scenario*/) {}

  /// Derives what it needs from the parameters: before any model starts, and when an event changes
  /// one.
  void configure(auto& /*port*/) {}

  /// Sets its initial state, at tick 0.
  void start(auto& /*port*/) {}

  /// Acts after a step, when it has asked to.
  void wake(auto& /*port*/) {}
};

}  // namespace simrun
