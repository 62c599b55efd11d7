// Wires typed models into a Simulator. A wrong handler or an undeclared message does not compile.
#pragma once

#include <algorithm>
#include <memory>
#include <type_traits>

#include "engine/core/archive.hpp"
#include "engine/simulation/model.hpp"

namespace simrun {
namespace detail {

template <class Result>
constexpr bool is_declared = !std::is_same_v<Result, NoHook>;

/// The functions through which a scheduler calls a model whose type it does not know.
template <class Shared, class Model>
struct ModelCalls {
  using ModelPort = typename Model::Port;
  static_assert(std::is_copy_assignable_v<Model>, "a model is copyable state");
  static_assert(alignof(Model) <= Simulator::alignment);

  static constexpr bool has_signals = requires(Model & m, Shared& s) { m.signals(s); };
  static constexpr bool has_summary = requires(Model & m, ModelPort& p) { m.summary(p); };

  static_assert(!Model::only_publishes || (!has_signals && !has_summary &&
                                           std::is_same_v<typename Model::Writes, List<>> &&
                                           std::is_same_v<typename Model::Receives, List<>>),
                "a model that only publishes has no signals, summary, Writes or Receives");

  /// Whether anything that the model does can be noticed in this run.
  static bool has_effect(const Context& context) {
    if (!Model::only_publishes || context.is_heard) return true;
    bool is_received = false;
    Model::Publishes::for_each(
        [&]<class Message>() { is_received |= context.is_received(Message::info.id); });
    return is_received;
  }

  static void with_port(Context& context, Sender self, auto call) {
    const ModelStates& states = context.state.models;
    ModelPort port{{context, self}, *static_cast<const Shared*>(states.shared())};
    call(*static_cast<Model*>(states.model(self)), port);
  }

  /// `Call` calls one hook of a model. The result is null if the model does not declare that hook.
  template <class Call>
  static ModelType::Hook hook(Call /*call*/) {
    if constexpr (is_declared<std::invoke_result_t<Call, Model&, ModelPort&>>) {
      return [](Context& context, Sender self) {
        if (has_effect(context)) with_port(context, self, Call{});
      };
    } else {
      return nullptr;
    }
  }

  static void receive(Context& context, Sender self, const Envelope& envelope) {
    Model::Receives::for_each([&]<class Message>() {
      const Message* message = envelope.as<Message>();
      if (message == nullptr) return;
      with_port(context, self, [&](auto& model, ModelPort& port) {
        if constexpr (HasPagedList<Message>) {
          model.on(Paged<Message>(*message, envelope.pages, envelope.place), port);
        } else {
          model.on(*message, port);
        }
      });
    });
  }

  static void summarise(Context& context, Sender self, double* values) {
    with_port(context, self, [&](auto& model, ModelPort& port) {
      const auto summary = model.summary(port);
      for (const Field& field : fields_of<std::remove_const_t<decltype(summary)>>) {
        *values++ = reinterpret_cast<const double*>(&summary)[field.offset / sizeof(double)];
      }
    });
  }

  static ModelType type(std::size_t offset) {
    ModelType type{
        .offset = offset,
        .size = sizeof(Model),
        .construct = [](void* model) { new (model) Model{}; },
        .configure = hook([](Model& model, ModelPort& port) { return model.configure(port); }),
        .start = hook([](Model& model, ModelPort& port) { return model.start(port); }),
        .react_to_change =
            hook([](Model& model, ModelPort& port) { return model.react_to_change(port); }),
        .wake = hook([](Model& model, ModelPort& port) { return model.wake(port); }),
        .receive = &receive};
    if constexpr (has_summary) type.summarise = &summarise;
    if constexpr (!std::is_trivially_copyable_v<Model>) {
      type.destroy = [](void* model) { std::destroy_at(static_cast<Model*>(model)); };
      type.assign = [](void* model, const void* other) {
        *static_cast<Model*>(model) = *static_cast<const Model*>(other);
      };
    }
    if constexpr (std::is_trivially_copyable_v<Model> || ListsMembers<Model>) {
      type.transfer = [](void* model, Archive& to) { to.transfer(*static_cast<Model*>(model)); };
    }
    return type;
  }
};

/// A static hook as a function pointer, or null if the model does not declare it.
template <class Result, class... Arguments>
constexpr auto static_hook(Result (*hook)(Arguments...)) {
  if constexpr (is_declared<Result>) {
    return hook;
  } else {
    return nullptr;
  }
}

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
  if constexpr (requires { spec.complete = &Message::complete; })
    spec.complete = &Message::complete;
  if constexpr (requires { &Message::check; }) {
    spec.check = [](const std::byte* payloads, std::size_t pages) {
      Message::check(as_received<Message>(payloads, pages));
    };
  }
  return spec;
}

}  // namespace detail

/// `Shared` is what the models of one run have in common. It starts with a `plant` that holds only
/// doubles, and has `equations(scenario)`, a `StepMessage` and `announce_steps`.
template <class Shared>
class Assembly : public Simulator {
 public:
  Assembly() {
    static_assert(std::is_trivially_copyable_v<Shared> && offsetof(Shared, plant) == 0);
    static_assert(sizeof(Shared::plant) <= ValueSet::capacity * sizeof(double));
    plant_values = sizeof(Shared::plant) / sizeof(double);
    shared_size = sizeof(Shared);
    states_size = shared_offset + shared_size;
    construct_shared = [](void* shared) { new (shared) Shared{}; };
    equations = &Shared::equations;
    announce_steps = [](const void* shared, Recorder& recorder, Tick first, std::size_t count) {
      static_cast<const Shared*>(shared)->announce_steps(recorder, first, count);
    };
    schema.add_message(detail::spec_of<typename Shared::StepMessage>());
  }

  /// Adds a model at the end of the order. Throws std::logic_error if it clashes with another.
  template <class Model>
  void add() {
    using Calls = detail::ModelCalls<Shared, Model>;
    using detail::static_hook;
    static_assert(!Model::Receives::template contains<typename Shared::StepMessage>,
                  "to act after every step, call port.wake_in(1) in start and in wake");
    static_assert(!Model::Receives::template contains<Log>, "sweeps do not publish Log");

    const std::size_t index = models.size();
    add_model({Model::name, static_hook(&Model::read_files), static_hook(&Model::used),
               static_hook(&Model::derive_values), static_hook(&Model::validate),
               static_hook(&Model::review_scenario)},
              Calls::type((states_size + alignof(Model) - 1) / alignof(Model) * alignof(Model)));
    Model::Tables::for_each([&]<class P>() { schema.add_table(P::info, type_of<P>); });
    Model::Receives::for_each(
        [&]<class M>() { schema.add_message(detail::spec_of<M>()).receivers[index] = true; });
    Model::Publishes::for_each(
        [&]<class M>() { schema.add_message(detail::spec_of<M>()).publishers[index] = true; });
    Model::Writes::for_each([&]<class Part>() { add_written_part(&type_tag<Part>); });
    if constexpr (Calls::has_signals) {
      // Any one model shows where the signals of all lie.
      const Model model{};
      const Shared shared{};
      static_assert(std::is_reference_v<decltype(model.signals(shared))>);
      const auto& values = model.signals(shared);
      add_signals(type_of<std::remove_cvref_t<decltype(values)>>, &values, &model, &shared);
    }
    if constexpr (Calls::has_summary) {
      using Summary = decltype(Model{}.summary(std::declval<typename Model::Port&>()));
      add_summary(type_of<std::remove_cvref_t<Summary>>);
    }
  }
};

}  // namespace simrun
