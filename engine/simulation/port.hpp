// All that a model may do to the run around it.
#pragma once

#include <fmt/format.h>

#include <string>

#include "engine/core/type_list.hpp"
#include "engine/scenario/log_message.hpp"
#include "engine/simulation/state.hpp"

namespace simrun {

/// What the models of one run have in common with its scheduler.
struct Context {
  explicit Context(const Simulator& simulator) : state(simulator) {}

  /// Whether a model in use, or anyone outside the run, would get such a message.
  [[nodiscard]] bool is_received(std::uint16_t message_id) const {
    return is_heard || (scenario->schema->message(message_id).receivers & scenario->used).any();
  }

  const Scenario* scenario = nullptr;
  const std::byte* tables = nullptr;  ///< The scenario's, or the state's once they have changed.
  Sender sender = outside;            ///< Who published the message that is being delivered.
  bool is_heard = false;              ///< Whether anyone outside the run listens to messages.
  ValueSet edited;                    ///< The plant's values that models have written.
  RunState state;
  Bus bus;
};

template <class Model>
class Port {
 public:
  Port(Context& context, Sender self) : context_(context), self_(self) {}

  /// The number of steps taken so far.
  [[nodiscard]] Tick tick() const { return context_.state.tick; }

  /// The scenario as it was at the start. For parameters that may have changed, use `params`.
  [[nodiscard]] const Scenario& scenario() const { return *context_.scenario; }

  /// Any model's table of parameters, as it is now.
  template <class Params>
  [[nodiscard]] const Params& params() const {
    const std::size_t offset = scenario().schema->template offset_of<Params>();
    return *reinterpret_cast<const Params*>(context_.tables + offset);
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
    if (context_.is_received(Message::info.id)) context_.bus.post_copy(message, self_);
  }

  /// Publishes a list of any length. One that the run does not hold yet is kept until its end, but
  /// only once, however often it is sent.
  template <class Message>
  void publish(const Paged<Message>& list) {
    const std::span<const Message> pages = list.pages();
    if (pages.size() == 1) return publish(pages[0]);
    const PagePlace place =
        list.has_place() ? list.place() : context_.state.share_list(std::as_bytes(pages));
    context_.bus.post({.payloads = PageScope::find(place),
                       .pages = static_cast<std::uint32_t>(pages.size()),
                       .id = Message::info.id,
                       .sender = self_,
                       .place = place});
  }

  template <class... Args>
  void log(Severity severity, fmt::format_string<Args...> format, Args&&... args) {
    if (context_.is_heard) post_log(severity, format, args...);
  }

  /// Asks for `wake` after the step that reaches `tick`, in place of any tick asked for before.
  void wake_at(Tick tick) { context_.state.alarms.set_tick(self_, tick); }
  void wake_in(Tick ticks) { wake_at(tick() + ticks); }

  /// Asks for `wake` after the first step that leaves `value` below `low` or above `high`.
  /// Precondition: `value` is a member of the plant.
  void wake_outside(const double& value, double low, double high) {
    const std::size_t index = index_in(context_.state.models.shared(), &value);
    require(index < context_.state.models.plant().size(),
            "only the plant's values can wake a model");
    context_.state.alarms.set_band({low, high, static_cast<std::uint32_t>(index), self_});
  }

  /// Takes back all requests to be woken. Being woken does that too.
  void sleep() { context_.state.alarms.clear(self_); }

  /// Gives a value that only the kernel writes, such as a signal, its start. Call it from `start`.
  void start_at(const double& value, double initial) const {
    require(tick() == 0, "only the kernel moves the plant's state on");
    const_cast<double&>(value) = initial;
  }

 protected:
  /// Notes that a part of what the models share is about to be written. The plant is named here, so
  /// that the compiler can work out the part's place in it.
  template <class Part>
  Part& edit_in(const void* plant, std::size_t plant_values, const Part& part) {
    static_assert(Model::Writes::template contains<Part>, "list it in the model's Writes");
    static_assert(sizeof(Part) < 64 * sizeof(double));
    const std::size_t index = index_in(plant, &part);
    constexpr std::size_t bytes = sizeof(Part);
    if (index < plant_values) {
      context_.edited.add(index, bytes / sizeof(double));
    }
    return const_cast<Part&>(part);
  }

 private:
  // This is kept out of line, so that a handler that rarely logs does not pay for the formatting.
  template <class... Args>
  [[gnu::noinline, gnu::cold]] void post_log(Severity severity, fmt::string_view format,
                                             const Args&... args) {
    const std::string text = fmt::vformat(format, fmt::make_format_args(args...));
    context_.bus.post_copy(Log{std::string_view(text), severity, Model::name}, self_);
  }

  // An address outside the plant gives an index beyond its end.
  static std::size_t index_in(const void* plant, const void* place) {
    const auto first = reinterpret_cast<std::uintptr_t>(plant);
    return (reinterpret_cast<std::uintptr_t>(place) - first) / sizeof(double);
  }

  Context& context_;
  Sender self_;
};

}  // namespace simrun
