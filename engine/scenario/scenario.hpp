// One case that is ready to run. Runs only read it, so any number of them can share it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/core/type_list.hpp"
#include "engine/scenario/check.hpp"
#include "engine/scenario/schema.hpp"
#include "engine/scenario/script.hpp"
#include "engine/scenario/stop_condition.hpp"
#include "engine/scenario/tolerance.hpp"

namespace simrun {

struct RunSettings {
  double duration_s = unset;
  std::array<StopCondition, 8> stop{};
  std::uint8_t stops = 0;

  static constexpr TableInfo info{"", "Keys at the top of the file."};
  static constexpr auto fields() {
    using Self = RunSettings;
    return std::array{
        SIMRUN_FIELD(duration_s, "s", "Length of the run; with a profile, its length by default")
            .positive(max_time_s),
        SIMRUN_FIELD(stop, "", "Up to eight `[[stop]]` tables; the first that holds ends the run")
            .counted_by("stops"),
        SIMRUN_FIELD(stops, "", "")};
  }
};

struct LogSettings {
  double every_s = dt_s;
  bool compress = false;

  static constexpr TableInfo info{"log", "What goes into the file. The digest covers everything."};
  static constexpr auto fields() {
    using Self = LogSettings;
    return std::array{
        SIMRUN_FIELD(every_s, "s", "Time between rows of signals; the last row is always kept")
            .between(dt_s, max_time_s),
        SIMRUN_FIELD(compress, "", "Shuffle and deflate: smaller, but many times slower")};
  }
};

/// Rounds up, so that whatever follows in a buffer is aligned.
constexpr std::size_t aligned_size(std::size_t bytes) { return (bytes + 7) / 8 * 8; }

struct Source;

/// Something that a model has read from a file, which all cases and threads share.
struct Attachment {
  const char* type;  ///< The `type_tag` of the data.
  std::shared_ptr<const void> data;
};

/// A built-in model attaches this to a scenario in which it will publish that message.
template <class Message>
struct WillSend {};

struct Scenario {
  const Schema* schema = nullptr;
  std::string name;
  std::vector<std::byte> tables;  ///< Every table of parameters, each at its offset.
  std::vector<bool> is_given;     ///< For each table, whether the file has it.
  std::vector<bool> is_derived;   ///< For each table, whether a model fills in omitted keys.
  ModelSet used;
  std::shared_ptr<Script> script;  ///< Copies share the script until one of them changes it.
  std::vector<Check> checks;
  std::vector<bool> logs_signal;  ///< For each of the schema's signals, whether it is logged.
  std::vector<bool> logs_message;
  std::vector<Tolerance> signal_tolerances;  ///< There is one for each of the schema's signals.
  std::vector<Tolerance> summary_tolerances;
  std::vector<Attachment> attachments;
  std::shared_ptr<const Source> source;

  template <class Params>
  [[nodiscard]] const Params& params() const {
    return *reinterpret_cast<const Params*>(&tables[schema->offset_of<Params>()]);
  }

  template <class Params>
  Params& edit_params() {
    return *reinterpret_cast<Params*>(&tables[schema->offset_of<Params>()]);
  }

  template <class Params>
  [[nodiscard]] bool gives() const {
    return is_given[schema->table_index(type_of<Params>)];
  }

  /// Whether any event sends that message.
  template <class Message>
  [[nodiscard]] bool sends() const {
    return std::any_of(script->events.begin(), script->events.end(),
                       [](const Event& event) { return event.message_id == Message::info.id; });
  }

  /// Whether an event sends that message, a model has attached `WillSend`, or a user's model that
  /// is in use lists it in `Publishes`.
  template <class Message>
  [[nodiscard]] bool may_send() const {
    return attachment<WillSend<Message>>() != nullptr || sends<Message>() ||
           has_own_publisher(Message::info.id);
  }
  [[nodiscard]] bool has_own_publisher(std::uint16_t message_id) const;

  /// What a model has attached of that type, or null.
  template <class Data>
  [[nodiscard]] const Data* attachment() const {
    for (const auto& [type, data] : attachments) {
      if (type == &type_tag<Data>) return static_cast<const Data*>(data.get());
    }
    return nullptr;
  }

  [[nodiscard]] Tick ticks() const { return to_ticks(params<RunSettings>().duration_s); }

  [[nodiscard]] bool has(const Quantity& quantity) const { return used[quantity.model]; }

  /// Throws KeyError if parameters, checks or faults contradict each other.
  void validate() const;
  void validate_models() const;

  /// Throws KeyError if the fields of that event's message contradict each other.
  void validate_event(std::size_t index) const;
};

}  // namespace simrun
