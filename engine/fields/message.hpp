// What makes a struct a message, or a table of parameters.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "engine/fields/field.hpp"
#include "engine/fields/paged.hpp"

namespace simrun {

enum class Direction : std::uint8_t {
  Inbound,   ///< Scenarios and clients may send the message.
  Outbound,  ///< Models send the message to the outside.
  Internal,  ///< Models send the message to each other.
};

/// A message has `static constexpr MessageInfo info` and a field list. It may also have
///   `items() const`, the used part of its paged array: it is then received as a Paged;
///   `static check(received)`, which throws KeyError if fields contradict each other;
///   `static expand(Node& event, Draft&)`, which rewrites an event's shorthand into plain fields.
/// A message that holds only a pointer names its `Pointee` in place of a field list, and the log
/// holds the value pointed to.
struct MessageInfo {
  std::string_view name;
  std::uint16_t id;  ///< Each id is unique. Those from 2000 up are left to users.
  Direction direction;
  std::string_view meaning;
};

/// A table of parameters has `static constexpr TableInfo info` and a field list.
struct TableInfo {
  std::string_view name;
  std::string_view meaning;
  bool is_optional = false;  ///< It has no effect unless the scenario gives it.
  bool is_implied = false;   ///< An optional table counts as given whenever its model is used.
  bool only_reports =
      false;  ///< Its keys decide what is reported, and never how the vehicle moves.
};

/// Reports values that are each in range but wrong together. The reader adds file and line.
class KeyError : public std::runtime_error {
 public:
  KeyError(std::string at_key, const std::string& problem)
      : std::runtime_error(problem), key(std::move(at_key)) {}

  std::string key;  ///< The key as `--set` spells it. In a message, it is relative to the event.
};

}  // namespace simrun
