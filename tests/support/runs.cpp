#include "tests/support/runs.hpp"

#include <cmath>

#include "engine/input/toml.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/run.hpp"
#include "models/order.hpp"

namespace simrun::test {
namespace {

class Collector final : public Listener {
 public:
  explicit Collector(Record& record) : record_(record) {
    for (const MessageSpec& message : schema_.messages) record.messages[message.info.id];
  }

  void on_signal(std::size_t signal, Tick first, std::span<const double> rows) override {
    Numbers& column = record_.signals[std::string(schema_.signals[signal].name)];
    require(first == std::ssize(column), "rows must come in order");
    column.insert(column.end(), rows.begin(), rows.end());
  }

  void on_rows(std::size_t message, std::span<const std::byte> rows) override {
    const MessageSpec& spec = schema_.messages[message];
    Record::Table& table = record_.messages[spec.info.id];
    for (std::size_t at = 0; at < rows.size(); at += sizeof(MessageStamp) + spec.type->size) {
      MessageStamp stamp{};
      std::memcpy(&stamp, &rows[at], sizeof stamp);
      const auto* bytes = reinterpret_cast<const char*>(&rows[at + sizeof stamp]);
      table.ticks.push_back(stamp.tick);
      table.seqs.push_back(stamp.seq);
      table.payloads.append(bytes, spec.type->size);
    }
  }

  void on_message(Tick tick, const Envelope& envelope) override {
    if (const Log* log = envelope.as<Log>()) {
      record_.log += fmt::format("{} {}: {}\n", tick, name_of(log->severity), log->text.view());
    }
  }

 private:
  const Schema& schema_ = simulator().schema;
  Record& record_;
};

}  // namespace

const Numbers& Record::operator[](const char* signal) const { return signals.at(signal); }

const Simulator& simulator() {
  static const auto vehicle = vehicle_simulator();
  return vehicle;
}

Draft draft_of(const std::string& toml, const Files& files) {
  Draft draft{parse_toml(toml, Origin::named("x.toml"))};
  draft.root.set("name", Node::of_text("x", draft.root.origin));
  for (const auto& [name, bytes] : files) draft.inputs.add(name, bytes);
  return draft;
}

Scenario scenario_of(const std::string& toml, const Files& files) {
  return compile(simulator().schema, draft_of(toml, files));
}

Record run(const std::string& toml, const Files& files) {
  const Scenario scenario = scenario_of(toml, files);
  Record record;
  Collector collector(record);
  const Outcome outcome = run_to_end(simulator(), scenario, {&collector});
  record.ticks = outcome.ticks;
  record.digest = outcome.digest;
  record.failure = outcome.failure;
  for (const std::string& warning : scenario.source->warnings) record.warnings += warning + '\n';
  for (std::size_t key = 0; key < outcome.summary.size(); ++key) {
    record.summary[std::string(simulator().schema.summary[key].name)] = outcome.summary[key];
  }
  for (const CheckResult& check : outcome.checks) {
    record.checks_passed.push_back(check.passed);
    record.check_values.push_back(check.value);
  }
  return record;
}

std::string refusal(const std::string& toml, const Files& files) {
  try {
    scenario_of(toml, files);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

std::string event(double at_s, const std::string& message, const std::string& fields) {
  return fmt::format("[[event]]\nat_s = {}\nsend = '{}'\n{}\n", at_s, message, fields);
}

std::string hold(double at_s, int rpm, double duration_s, int cmd_id) {
  return event(at_s, "MotorSequence",
               fmt::format("cmd_id = {}\nsteps = [{{ speed_rpm = {}, duration_s = {} }}]", cmd_id,
                           rpm, duration_s));
}

std::string text(double value) { return fmt::format("{}", value); }

bool has(const std::string& whole, const std::string& part) {
  return whole.find(part) != std::string::npos;
}

bool same(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

}  // namespace simrun::test
