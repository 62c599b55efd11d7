// All that a set of models declares, in a form that code which is not a template can use.
#pragma once

#include <array>
#include <bit>
#include <bitset>
#include <optional>
#include <vector>

#include "engine/core/error.hpp"
#include "engine/fields/message.hpp"

namespace simrun {

struct Draft;
struct Node;
struct Scenario;
class FileReading;

inline constexpr std::size_t max_models = 64;
using ModelSet = std::bitset<max_models>;

/// Calls `visit` with the index of each model in the set, in their order.
void for_each_model(ModelSet models, auto visit) {
  for (auto rest = models.to_ullong(); rest != 0; rest &= rest - 1) visit(std::countr_zero(rest));
}

/// The hooks of a model that work on a scenario, as model.hpp describes them. Each is null if the
/// model does not declare it.
struct ModelSpec {
  std::string_view name;
  void (*read_files)(FileReading&);
  bool (*used)(const Scenario&);
  void (*derive_values)(Scenario&);
  void (*validate)(const Scenario&);
  void (*review_scenario)(const Scenario&, Draft&);
  std::size_t first_summary;  ///< Where its keys start among the schema's.
};

struct TableSpec {
  TableInfo info;
  const Type* type;
  std::size_t offset;  ///< Where the table starts in Scenario::tables.
  /// The model that declares the table, or none for the engine's own.
  std::optional<std::size_t> model;
};

struct MessageSpec {
  MessageInfo info;
  const Type* type;
  bool by_pointer = false;  ///< The payload starts with a pointer to a value of `type`.
  /// Rewrites an event's shorthand into plain fields. May be null.
  void (*expand)(Node& event, Draft& draft) = nullptr;
  /// Throws KeyError if the fields contradict each other. May be null.
  void (*check)(const std::byte* payloads, std::size_t pages) = nullptr;
  /// Adds the fields whose default depends on the scenario to an event that is sent during a run.
  /// May be null.
  void (*complete)(Node& event, const Scenario& scenario) = nullptr;
  ModelSet publishers;
  ModelSet receivers;
};

/// A signal, or a key of the summary.
struct Quantity {
  std::string_view name;
  std::string_view unit;
  std::string_view meaning;
  std::size_t model = 0;  ///< The quantity exists only in scenarios that use this model.
  bool is_total = false;
};

struct Schema {
  /// Starts with the engine's own tables, messages and quantities.
  Schema();

  std::vector<ModelSpec> models;
  std::vector<TableSpec> tables;
  std::vector<MessageSpec> messages;
  std::vector<Quantity> signals;  ///< The first signal is time_s.
  std::vector<Quantity> summary;  ///< The first key is duration_s.
  std::size_t tables_size = 0;
  std::size_t built_in_models = 0;  ///< The models after these are the user's own.

  [[nodiscard]] ModelSet own_models() const { return ~ModelSet() << built_in_models; }

  void add_table(const TableInfo& info, const Type& type);

  /// Returns the entry for that message, and adds it first if it is missing.
  MessageSpec& add_message(const MessageSpec& spec);

  [[nodiscard]] std::size_t table_index(const Type& type) const {
    for (std::size_t index = 0; index < tables.size(); ++index) {
      if (tables[index].type == &type) return index;
    }
    throw std::logic_error("no model lists these parameters in its Tables");
  }

  /// Where a table of parameters starts in Scenario::tables.
  template <class Params>
  [[nodiscard]] std::size_t offset_of() const {
    constexpr std::size_t bucket = bucket_of(Params::info.name);
    if (buckets_[bucket].type == &type_of<Params>) [[likely]]
      return buckets_[bucket].offset;
    return tables[table_index(type_of<Params>)].offset;
  }

  [[nodiscard]] bool has_message(std::uint16_t id) const {
    return id < index_by_id_.size() && message(id).info.id == id;
  }
  /// Precondition for these two: a message has that id.
  [[nodiscard]] const MessageSpec& message(std::uint16_t id) const {
    return messages[message_index(id)];
  }
  [[nodiscard]] std::size_t message_index(std::uint16_t id) const { return index_by_id_[id]; }

 private:
  // Models look tables up at every wake, so a table is also kept under a hash of its name, which
  // the compiler works out. One that finds its bucket taken has to be searched for.
  struct Bucket {
    const Type* type = nullptr;
    std::size_t offset = 0;
  };
  static constexpr std::size_t bucket_count = 251;

  static constexpr std::size_t bucket_of(std::string_view name) {
    std::size_t bucket = 0;
    for (const unsigned char letter : name) bucket = (bucket * 31 + letter) % bucket_count;
    return bucket;
  }

  std::array<Bucket, bucket_count> buckets_;
  std::vector<std::uint16_t> index_by_id_;
};

}  // namespace simrun
