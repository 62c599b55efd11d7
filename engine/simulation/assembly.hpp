// Wires typed models into a Simulator. A wrong handler or an undeclared message does not compile.
#pragma once

#include "engine/simulation/simulator.hpp"

namespace simrun {
namespace detail {

// In place: a sweep does this for every case, and assigning from a temporary costs twice as much.
template <class State>
void renew(State& state) {
  std::destroy_at(&state);
  new (&state) State{};
}

template <class Shared>
struct SharedHost final : AnyShared {
  void reset() override { renew(state); }
  std::span<double> plant() override {
    return {reinterpret_cast<double*>(&state.plant), sizeof state.plant / sizeof(double)};
  }
  void announce_steps(Recorder& recorder, Tick first, std::size_t count) const override {
    state.announce_steps(recorder, first, count);
  }

  Shared state;
};

template <class Shared, class Model>
class ModelHost final : public AnyModel {
  using ModelPort = typename Model::Port;
  static_assert(std::is_copy_assignable_v<Model>, "a model is plain, copyable state");

 public:
  static constexpr bool has_signals = requires(Model & m, Shared& s) { m.signals(s); };
  static constexpr bool has_summary = requires(Model & m, ModelPort& p) { m.summary(p); };

  ModelHost(Shared& shared, Context& context, Sender self)
      : shared_(shared), port_{{context, self}, shared} {}

  void reset() override { renew(model_); }
  void configure() override { model_.configure(port_); }
  void start() override { model_.start(port_); }
  void wake() override { model_.wake(port_); }

  void receive([[maybe_unused]] const Envelope& envelope) override {
    Model::Receives::for_each([&]<class Message>() {
      if (envelope.id != Message::info.id) return;
      hand_to(model_, as_received<Message>(envelope.payloads, envelope.pages));
    });
  }

  void list_signals([[maybe_unused]] std::vector<const double*>& places) const override {
    if constexpr (has_signals) {
      static_assert(std::is_reference_v<decltype(model_.signals(shared_))>);
      const auto& signals = model_.signals(shared_);
      for (const Field& field : signals.fields()) places.push_back(&member(signals, field));
    }
  }

  void summarise([[maybe_unused]] double* values) override {
    if constexpr (has_summary) {
      const auto summary = model_.summary(port_);
      for (const Field& field : fields_of<std::remove_const_t<decltype(summary)>>) {
        *values++ = member(summary, field);
      }
    }
  }

 private:
  // A template, so that a model that receives nothing needs no `on`.
  void hand_to(auto& model, const auto& message) { model.on(message, port_); }

  static const double& member(const auto& values, const Field& field) {
    return reinterpret_cast<const double*>(&values)[field.offset / sizeof(double)];
  }

  Model model_;
  Shared& shared_;
  ModelPort port_;
};

template <class Message>
MessageSpec spec_of() {
  static_assert(std::is_trivially_copyable_v<Message> && alignof(Message) <= 8);
  MessageSpec spec{Message::info};
  if constexpr (requires { typename Message::Pointee; }) {
    spec.type = &type_of<typename Message::Pointee>;
    spec.by_pointer = true;
  } else {
    spec.type = &type_of<Message>;
  }
  if constexpr (requires { &Message::expand; }) spec.expand = &Message::expand;
  if constexpr (requires { &Message::check; }) {
    spec.check = [](const std::byte* payloads, std::size_t pages) {
      Message::check(as_received<Message>(payloads, pages));
    };
  }
  return spec;
}

template <class Values>
void add_quantities(std::vector<Quantity>& quantities, std::size_t model) {
  for (const Field& field : fields_of<std::remove_cvref_t<Values>>) {
    require(field.type == &type_of<double>, "signals and summaries are doubles");
    for (const Quantity& known : quantities) {
      require(known.name != field.name, "two signals or summary keys have one name");
    }
    quantities.push_back({field.name, field.unit, field.meaning, model});
  }
}

}  // namespace detail

/// `Shared` has a `plant` that holds only doubles, `equations(scenario)` and `announce_steps`.
template <class Shared>
struct Assembly : Simulator {
  Assembly() {
    equations = &Shared::equations;
    make_shared = []() -> std::unique_ptr<AnyShared> {
      return std::make_unique<detail::SharedHost<Shared>>();
    };
    schema.add_message(detail::spec_of<typename Shared::StepMessage>());
  }

  /// Adds a model at the end of the order.
  template <class Model>
  void add() {
    using Host = detail::ModelHost<Shared, Model>;
    const std::size_t index = schema.models.size();
    require(index < Alarms::scheduler, "too many models");
    schema.models.push_back(
        {Model::name, &Model::used, &Model::load, &Model::validate, schema.summary.size()});
    make_models.push_back([](AnyShared& shared, Context& context, Sender self) {
      Shared& state = static_cast<detail::SharedHost<Shared>&>(shared).state;
      return std::unique_ptr<AnyModel>(std::make_unique<Host>(state, context, self));
    });

    static_assert(!Model::Receives::template contains<typename Shared::StepMessage>,
                  "to act after every step, call port.wake_in(1) in start and in wake");
    static_assert(!Model::Receives::template contains<Log>, "sweeps do not publish Log");
    Model::Tables::for_each([&]<class P>() { schema.add_table(P::info, type_of<P>); });
    Model::Receives::for_each(
        [&]<class M>() { schema.add_message(detail::spec_of<M>()).receivers[index] = true; });
    Model::Publishes::for_each(
        [&]<class M>() { schema.add_message(detail::spec_of<M>()).publishers[index] = true; });
    if constexpr (Host::has_signals) {
      detail::add_quantities<decltype(Model{}.signals(std::declval<Shared&>()))>(schema.signals,
                                                                                 index);
    }
    if constexpr (Host::has_summary) {
      detail::add_quantities<decltype(Model{}.summary(std::declval<typename Model::Port&>()))>(
          schema.summary, index);
    }
  }
};

}  // namespace simrun
