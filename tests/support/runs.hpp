// Runs scenarios that are given as text, without the cost of compiling the engine's headers.
#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <string>
#include <vector>

namespace simrun {

struct Draft;
struct Scenario;
struct Simulator;

namespace test {

using Numbers = std::vector<double>;
using Ticks = std::vector<std::int64_t>;
using Files = std::map<std::string, std::string>;  ///< the bytes for each name

template <class Message>
struct Sent : Message {
  std::int64_t tick;
  std::int64_t seq;
};

/// All that a run logged.
struct Record {
  struct Table {
    Ticks ticks;
    Ticks seqs;
    std::string payloads;
  };

  std::int64_t ticks = 0;
  std::string digest;
  std::string failure;
  std::string warnings;  ///< of the reader, one a line
  std::string log;       ///< "tick Severity: text", one a line
  std::map<std::string, Numbers> signals;
  std::map<std::string, double> summary;
  std::vector<bool> checks_passed;
  Numbers check_values;
  std::map<std::uint16_t, Table> messages;  ///< by id

  const Numbers& operator[](const char* signal) const;

  template <class Message>
  [[nodiscard]] std::vector<Sent<Message>> all() const {
    const Table& table = messages.at(Message::info.id);
    std::vector<Sent<Message>> sent(table.ticks.size());
    for (std::size_t row = 0; row < sent.size(); ++row) {
      Message message;
      std::memcpy(&message, &table.payloads[row * sizeof message], sizeof message);
      sent[row] = {message, table.ticks[row], table.seqs[row]};
    }
    return sent;
  }

  template <class Message>
  [[nodiscard]] Ticks ticks_of() const {
    return messages.at(Message::info.id).ticks;
  }
};

const Simulator& simulator();
Draft draft_of(const std::string& toml, const Files& files = {});
Scenario scenario_of(const std::string& toml, const Files& files = {});
Record run(const std::string& toml, const Files& files = {});

/// The text of the InputError that the scenario draws; empty if it is accepted.
std::string refusal(const std::string& toml, const Files& files = {});

/// An [[event]] table. `fields` are further lines of TOML.
std::string event(double at_s, const std::string& message, const std::string& fields = "");

/// A MotorSequence of one step.
std::string hold(double at_s, int rpm, double duration_s, int cmd_id = 1);

/// The shortest text that reads back as `value`.
std::string text(double value);

bool has(const std::string& whole, const std::string& part);

/// Equal bits, or both NaN.
bool same(double a, double b);

}  // namespace test
}  // namespace simrun

/// Checks an absolute difference, and shows it on failure.
#define CHECK_NEAR(value, wanted, tolerance) CHECK(std::abs((value) - (wanted)) <= (tolerance))
