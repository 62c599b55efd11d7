// A run that a program steps, steers, copies and saves. It is installed as <simrun/simulation.hpp>,
// and docs/guides/cpp.md lists the names that stay stable between releases.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/simulation/outcome.hpp"
#include "models/messages/environment.hpp"
#include "models/messages/health.hpp"
#include "models/messages/mission.hpp"
#include "models/messages/motor.hpp"
#include "models/messages/route.hpp"
#include "models/messages/rover.hpp"
#include "models/messages/supervisor.hpp"
#include "models/messages/telemetry.hpp"
#include "models/messages/trajectory.hpp"
#include "models/order.hpp"

namespace simrun {

/// simrun's own models, and then these. Throws std::logic_error if a name or an id is taken.
template <class... Models>
const Simulator& simulator_with() {
  static const Assembly<Vehicle> simulator = [] {
    Assembly<Vehicle> all = vehicle_simulator();
    (all.add<Models>(), ...);
    return all;
  }();
  return simulator;
}

/// A message that a model has sent to the outside.
class OutboundMessage {
 public:
  OutboundMessage(Tick tick, const MessageSpec& spec, std::span<const std::byte> payloads)
      : tick_(tick), spec_(&spec), payloads_(payloads.begin(), payloads.end()) {}

  [[nodiscard]] Tick tick() const { return tick_; }
  [[nodiscard]] std::string_view name() const { return spec_->info.name; }

  template <class Message>
  [[nodiscard]] bool is() const {
    return spec_->type == &type_of<Message>;
  }

  /// Its fields. A message with a list of any length comes as a Paged, which is valid while this
  /// lives. Throws InputError unless `is<Message>()`.
  template <class Message>
  [[nodiscard]] auto as() const {
    if (!is<Message>()) {
      throw InputError(fmt::format("this is a {}, not a {}", name(), Message::info.name));
    }
    return as_received<Message>(payloads_.data(), payloads_.size() / sizeof(Message));
  }

  /// Its fields as a document, for code that does not know the message's type.
  [[nodiscard]] Node fields() const;

 private:
  Tick tick_;
  const MessageSpec* spec_;
  std::vector<std::byte> payloads_;
};

/// Bad input throws InputError, and leaves the simulation as it was. Different simulations, copies
/// included, may be used on different threads.
class Simulation {
 public:
  /// Reads a scenario, and delivers the events of tick 0. Each setting is KEY=VALUE, as for --set.
  explicit Simulation(const std::filesystem::path& file,
                      const std::vector<std::string>& settings = {})
      : Simulation(open<>(file, settings)) {}

  /// The same with models of one's own, which act after simrun's.
  template <class... Models>
  static Simulation open(const std::filesystem::path& file,
                         const std::vector<std::string>& settings = {}) {
    return {simulator_with<Models...>(),
            read_scenario(simulator_with<Models...>(), file, settings)};
  }

  /// For front ends that make their scenario in another way. It must have its source.
  Simulation(const Simulator& simulator, std::shared_ptr<const Scenario> scenario);

  /// A copy is a branch: it shares the scenario, and from now on goes its own way.
  Simulation(const Simulation& other);
  Simulation& operator=(const Simulation& other);
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// Delivers an inbound message now, as an [[event]] at this tick would be.
  template <class Message>
  void send(const Message& message) requires(requires { Message::info; }) {
    send_bytes(Message::info, type_of<Message>, &message);
  }

  /// The same with a list of any length, which takes the place of the one in `message`.
  template <class Message, class Item>
  void send(const Message& message, const std::vector<Item>& list) requires HasPagedList<Message> {
    static_assert(std::is_same_v<const Item, typename decltype(message.items())::element_type>);
    send_list(Message::info, type_of<Message>, &message, std::as_bytes(std::span(list)));
  }

  /// The same by name, with the fields as lines of TOML.
  void send(std::string_view message, std::string_view fields = "");
  /// The same for an [[event]] table that has no time and names no file.
  void send_event(const Node& event);

  /// Takes that many steps of 10 ms, or those that are left, and returns how many it took.
  Tick step(Tick ticks = 1);
  /// Takes all the steps that are left.
  void run() { step(never); }

  [[nodiscard]] Tick tick() const;
  /// Whether it has reached its duration, met a stop condition, or broken down.
  [[nodiscard]] bool is_over() const;

  /// The names of this scenario's signals, time_s first.
  [[nodiscard]] std::vector<std::string_view> signal_names() const;
  /// A signal's number, which is quicker to read by than its name.
  [[nodiscard]] std::size_t signal_index(std::string_view name) const;
  [[nodiscard]] double signal(std::size_t index) const;
  [[nodiscard]] double signal(std::string_view name) const { return signal(signal_index(name)); }

  /// The summary so far. NaN stands for something that has not happened.
  [[nodiscard]] std::map<std::string, double> summary() const;
  /// The status, the checks and the reason for a failure, as they stand.
  [[nodiscard]] Outcome outcome() const;
  /// What was odd about the scenario. The models' warnings are Log messages.
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  /// Those Log messages since the last call that warn, as lines for a person. It ends after twenty.
  std::vector<std::string> take_model_warnings();
  [[nodiscard]] const Scenario& scenario() const;

  /// The outbound messages since the last call, in order. Throws InputError if over 64 MiB of them
  /// went unread; they are dropped then, and later calls work again.
  std::vector<OutboundMessage> take_messages();
  /// From now on it keeps neither outbound messages nor those that it was sent. So its memory stays
  /// flat, but `take_messages` and `write_log` are refused.
  void keep_no_messages();

  /// The state as bytes, for `restore`. They are no archive format: only this build reads them.
  [[nodiscard]] std::vector<std::byte> save() const;
  /// Goes to a state that was saved from the same scenario and settings, in any process.
  void restore(std::span<const std::byte> bytes);

  /// Writes the usual log of all that has happened up to now, and returns its outcome with the
  /// digest. Only this function needs HDF5, and so the library simrun::simrun.
  Outcome write_log(const std::filesystem::path& file) const;

 private:
  struct Parts;

  static std::shared_ptr<const Scenario> read_scenario(const Simulator& simulator,
                                                       const std::filesystem::path& file,
                                                       const std::vector<std::string>& settings);
  void send_bytes(const MessageInfo& info, const Type& type, const void* pages,
                  std::size_t count = 1);
  void send_list(const MessageInfo& info, const Type& type, const void* message,
                 std::span<const std::byte> list);

  std::unique_ptr<Parts> parts_;
};

}  // namespace simrun
