// A document as a tree that keeps its order and knows where each value was written.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace simrun {

struct Origin {
  std::shared_ptr<const std::string> file;  ///< a path, or the option that gave the value
  std::uint32_t line = 0;                   ///< 0 if it has none

  static Origin named(std::string_view file) { return {std::make_shared<std::string>(file)}; }
};

/// Returns "file:line: key: problem", leaving out the parts that are not known.
std::string located(const Origin& origin, std::string_view key, std::string_view problem);

struct Node {
  enum class Kind : std::uint8_t { Table, Array, Bool, Integer, Float, Text };

  Kind kind = Kind::Table;
  std::string key;  ///< The node's key in the table that holds it.
  Origin origin;
  std::int64_t integer = 0;  ///< Holds a bool too.
  double number = 0;         ///< For an integer, this is the nearest double.
  std::string text;
  std::vector<Node> items;    ///< The entries of a table or an array.
  std::optional<int> marker;  ///< asks the reader to say where it stores this value

  static Node table(const Origin& origin = {});
  static Node array(const Origin& origin = {});
  static Node of_bool(bool value, const Origin& origin = {});
  static Node of_integer(std::int64_t value, const Origin& origin = {});
  static Node of_float(double value, const Origin& origin = {});
  static Node of_text(std::string_view value, const Origin& origin = {});

  [[nodiscard]] bool is_number() const { return kind == Kind::Integer || kind == Kind::Float; }

  /// A table's entry, or null.
  [[nodiscard]] const Node* find(std::string_view name) const;
  Node* find(std::string_view name);

  /// Adds or replaces a table's entry.
  Node& set(std::string_view name, Node value);

  /// Removes a table's entry, if it is there, and returns it.
  std::optional<Node> take(std::string_view name);

  /// Throws InputError. `path` is the node's whole key.
  [[noreturn]] void refuse(std::string_view path, std::string_view problem) const;

  /// Refuses the node unless it is of that kind.
  void expect(Kind wanted, std::string_view path) const;

  /// The value as an error message names it: "a table", "the text 'x'", "9.5".
  [[nodiscard]] std::string describe() const;
};

}  // namespace simrun
