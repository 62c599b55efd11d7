#include "engine/analysis/compare/messages.hpp"

#include <fmt/core.h>

#include "engine/analysis/compare/values.hpp"

namespace simrun {
namespace {

// One run's rows of a message. A message that was never sent has no table.
class Sent {
 public:
  Sent(const StoredLog& log, const std::string& name) : file(log.path()) {
    const std::vector<std::string> names = log.names("/messages");
    if (!std::binary_search(names.begin(), names.end(), name)) return;
    table.emplace(log.table("/messages/" + name));
    tick_ = &table->cell("tick", Type::Kind::Signed);
    seq_ = &table->cell("seq", Type::Kind::Signed);
  }

  /// `never` past the last row.
  Tick tick(std::size_t row) {
    return table && row < table->rows() ? tick_->integer(table->row(row)) : never;
  }
  std::int64_t seq(std::size_t row) { return table ? seq_->integer(table->row(row)) : 0; }

  std::string file;
  std::optional<StoredTable> table;

 private:
  const StoredCell* tick_ = nullptr;
  const StoredCell* seq_ = nullptr;
};

// A field of the payload, which either side may lack if a model has changed.
struct FieldPair {
  const StoredCell* a;
  const StoredCell* b;
};

std::vector<FieldPair> pair_fields(const StoredTable& a, const StoredTable& b) {
  std::vector<FieldPair> fields;
  for (const StoredCell& cell : a.cells()) {
    if (cell.path != "tick" && cell.path != "seq") fields.push_back({&cell, b.find(cell.path)});
  }
  for (const StoredCell& cell : b.cells()) {
    if (a.find(cell.path) == nullptr) fields.push_back({nullptr, &cell});
  }
  return fields;
}

}  // namespace

std::optional<MessageDivergence> compare_message(const std::string& name, const StoredLog& a,
                                                 const StoredLog& b, Tick last_tick,
                                                 Allowance tolerance) {
  Sent in_a(a, name);
  Sent in_b(b, name);
  std::vector<FieldPair> fields;
  if (in_a.table && in_b.table) fields = pair_fields(*in_a.table, *in_b.table);
  std::optional<MessageDivergence> reordered;
  for (std::size_t row = 0;; ++row) {
    Sent& earlier = in_a.tick(row) <= in_b.tick(row) ? in_a : in_b;
    const Tick tick = earlier.tick(row);
    if (tick > last_tick) return reordered;
    const auto divergence = [&](std::string what) {
      return MessageDivergence{{tick, std::move(what)}, earlier.seq(row)};
    };
    if (!in_a.table || !in_b.table || in_a.tick(row) != in_b.tick(row)) {
      return divergence(fmt::format("{}: sent only in {}", name, earlier.file));
    }
    for (const auto& [field_a, field_b] : fields) {
      if (field_a == nullptr) {
        return divergence(fmt::format("{}.{}: only in {}", name, field_b->path, b.path()));
      }
      if (field_b == nullptr) {
        return divergence(fmt::format("{}.{}: only in {}", name, field_a->path, a.path()));
      }
      const StoredValue value_a{*field_a, in_a.table->row(row)};
      const StoredValue value_b{*field_b, in_b.table->row(row)};
      if (agree(value_a, value_b, tolerance)) continue;
      return divergence(fmt::format("{}.{}: {}", name, field_a->path, contrast(value_a, value_b)));
    }
    if (!reordered && in_a.seq(row) != in_b.seq(row)) {
      reordered =
          divergence(fmt::format("{}.seq: {} against {}", name, in_a.seq(row), in_b.seq(row)));
      reordered->is_order_only = true;
    }
  }
}

}  // namespace simrun
