// All that a set of models declares, in a form that code which is not a template can use.
#pragma once

#include <bit>
#include <bitset>
#include <vector>

#include "engine/core/error.hpp"
#include "engine/fields/message.hpp"

namespace simrun {

struct Draft;
struct Node;
struct Scenario;

inline constexpr std::size_t max_models = 32;
using ModelSet = std::bitset<max_models>;

/// Calls `visit` with the index of each model in the set, in their order.
void for_each_model(ModelSet models, auto visit) {
  for (auto rest = models.to_ulong(); rest != 0; rest &= rest - 1) visit(std::countr_zero(rest));
}

struct ModelSpec {
  std::string_view name;
  bool (*used)(const Scenario&);
  void (*load)(Scenario&, Draft&);
  void (*validate)(const Scenario&);
  std::size_t first_summary;  ///< where its keys start among the schema's
};

struct TableSpec {
  TableInfo info;
  const Type* type;
  std::size_t offset;  ///< in Scenario::tables
  bool is_of_a_model = false;
};

struct MessageSpec {
  MessageInfo info;
  const Type* type;
  bool by_pointer = false;  ///< the payload starts with a pointer to a value of `type`
  /// Rewrites an event's shorthand into plain fields. May be null.
  void (*expand)(Node& event, Draft& draft) = nullptr;
  /// Throws KeyError if the fields contradict each other. May be null.
  void (*check)(const std::byte* payloads, std::size_t pages) = nullptr;
  ModelSet publishers;
  ModelSet receivers;
};

/// A signal, or a key of the summary.
struct Quantity {
  std::string_view name;
  std::string_view unit;
  std::string_view meaning;
  std::size_t model = 0;  ///< it exists only in scenarios that use this model
};

struct Schema {
  /// Starts with the engine's own tables, messages and quantities.
  Schema();

  std::vector<ModelSpec> models;
  std::vector<TableSpec> tables;
  std::vector<MessageSpec> messages;
  std::vector<Quantity> signals;  ///< the first is time_s
  std::vector<Quantity> summary;  ///< the first is duration_s
  std::size_t tables_size = 0;

  void add_table(const TableInfo& info, const Type& type);

  /// The entry for that message, new unless it is there already.
  MessageSpec& add_message(const MessageSpec& spec);

  [[nodiscard]] std::size_t table_index(const Type& type) const {
    for (std::size_t index = 0; index < tables.size(); ++index) {
      if (tables[index].type == &type) return index;
    }
    throw std::logic_error("no model lists these parameters in its Tables");
  }

  /// Precondition: a message has that id.
  [[nodiscard]] std::size_t message_index(std::uint16_t id) const { return index_by_id_[id]; }

 private:
  std::vector<std::uint16_t> index_by_id_;
};

}  // namespace simrun
