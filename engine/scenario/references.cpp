#include "engine/scenario/references.hpp"

#include <fmt/core.h>

#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/tables.hpp"

namespace simrun {
namespace {

class ReferenceReader {
 public:
  ReferenceReader(const Node& root, Scenario& scenario, Slots& slots, bool is_fragment)
      : root_(root),
        schema_(*scenario.schema),
        scenario_(scenario),
        slots_(slots),
        is_fragment_(is_fragment) {}

  void read() {
    if (const Node* checks = root_.find("expect")) read_checks(*checks);
    if (const Node* stops = root_.find("stop")) read_stops(*stops);
    scenario_.logs_signal = read_log_selection("signals", "signal", names_of(schema_.signals));
    scenario_.logs_message = read_log_selection("messages", "message", names_of(schema_.messages));
    scenario_.signal_tolerances = read_tolerances("signals", "signal", schema_.signals);
    scenario_.summary_tolerances = read_tolerances("summary", "summary key", schema_.summary);
  }

 private:
  void read_checks(const Node& checks) {
    if (checks.kind != Node::Kind::Array) checks.refuse("expect", "write each check as [[expect]]");
    if (checks.items.size() > max_checks) {
      checks.refuse("expect", fmt::format("more than {} checks, the limit", max_checks));
    }
    for (const Node& table : checks.items) {
      const std::size_t index = scenario_.checks.size();
      const std::string path = element_path("expect", index);
      Check& check = scenario_.checks.emplace_back();
      FieldReader(reinterpret_cast<std::byte*>(&check), Slot::Area::Checks, index, slots_)
          .read_struct(table, type_of<Check>, 0, path);
      if (check.signal.empty() == check.summary.empty()) {
        table.refuse(path, "needs either signal or summary");
      }
      check.quantity = check.signal.empty()
                           ? read_quantity(*table.find("summary"), path, schema_.summary)
                           : read_quantity(*table.find("signal"), path, schema_.signals);
      if (check.never && check.signal.empty()) refuse_unless_moment(check, table, path);
    }
  }

  // Any other key has a value in every run, so that the check could never pass.
  void refuse_unless_moment(const Check& check, const Node& table, const std::string& path) const {
    const Quantity& key = schema_.summary[check.quantity];
    if (check.quantity != 0 && key.unit == "s" && !key.is_total) return;
    table.find("never")->refuse(
        path + ".never",
        fmt::format("needs the time of something, such as battery_empty_s; give {} a limit, "
                    "such as max = 0",
                    key.name));
  }

  void read_stops(const Node& stops) {
    for (std::size_t index = 0; index < stops.items.size(); ++index) {
      const Node& table = stops.items[index];
      const std::string path = element_path("stop", index);
      StopCondition& stop = scenario_.edit_params<RunSettings>().stop[index];
      const bool has_limit = table.find("at_most") != nullptr || table.find("at_least") != nullptr;
      if (stop.when.empty() == stop.signal.empty() || has_limit == stop.signal.empty()) {
        table.refuse(path, "needs either when, or signal with at_most or at_least");
      }
      stop.quantity = has_limit ? read_quantity(*table.find("signal"), path, schema_.signals)
                                : read_quantity(*table.find("when"), path, schema_.summary);
      if (stop.quantity == 0) table.refuse(path, "to stop at a time, set duration_s");
      if (!has_limit && schema_.summary[stop.quantity].unit != "s") {
        table.refuse(path + ".when", "must be the time of something, such as battery_empty_s");
      }
      // A total is there from the start, so a run that stopped on it would end at once.
      if (!has_limit && schema_.summary[stop.quantity].is_total) {
        table.find("when")->refuse(path + ".when",
                                   fmt::format("must be the time of something, and {} is a total",
                                               schema_.summary[stop.quantity].name));
      }
    }
  }

  [[nodiscard]] std::size_t read_quantity(const Node& name, const std::string& table_path,
                                          const std::vector<Quantity>& quantities) const {
    const std::string path = member_path(table_path, name.key);
    return find_quantity(name, path, name.key == "when" ? "summary" : name.key, quantities);
  }

  [[nodiscard]] std::size_t find_quantity(const Node& name, const std::string& path,
                                          std::string_view what,
                                          const std::vector<Quantity>& quantities) const {
    const std::size_t index = read_name(name, path, what, names_of(quantities));
    if (!is_fragment_ && !scenario_.has(quantities[index])) {
      name.refuse(path, fmt::format("{} comes from the {} model, which this scenario does not use",
                                    name.text, schema_.models[quantities[index].model].name));
    }
    return index;
  }

  [[nodiscard]] std::vector<bool> read_log_selection(std::string_view key, std::string_view what,
                                                     FieldReader::Names names) const {
    const Node* log = root_.find("log");
    const Node* list = log != nullptr ? log->find(key) : nullptr;
    std::vector<bool> is_selected(names.size(), list == nullptr);
    if (list == nullptr) return is_selected;
    const std::string path = member_path("log", key);
    list->expect(Node::Kind::Array, path);
    for (const Node& name : list->items) is_selected[read_name(name, path, what, names)] = true;
    return is_selected;
  }

  [[nodiscard]] std::vector<Tolerance> read_tolerances(
      std::string_view key, std::string_view what, const std::vector<Quantity>& quantities) const {
    std::vector<Tolerance> tolerances(quantities.size(), scenario_.params<Tolerance>());
    const Node* baseline = root_.find("baseline");
    const Node* table = baseline != nullptr ? baseline->find(key) : nullptr;
    if (table == nullptr) return tolerances;
    table->expect(Node::Kind::Table, member_path("baseline", key));
    for (const Node& item : table->items) {
      const std::string path = member_path(member_path("baseline", key), item.key);
      Tolerance& own =
          tolerances[find_quantity(Node::of_text(item.key, item.origin), path, what, quantities)];
      if (item.kind != Node::Kind::Table) item.refuse(path, "write { abs = ... } or { rel = ... }");
      Slots unswept;
      FieldReader(reinterpret_cast<std::byte*>(&own), Slot::Area::Tables, 0, unswept)
          .read_struct(item, type_of<Tolerance>, 0, path);
    }
    return tolerances;
  }

  const Node& root_;
  const Schema& schema_;
  Scenario& scenario_;
  Slots& slots_;
  bool is_fragment_;
};

}  // namespace

void read_references(const Node& root, Scenario& scenario, Slots& slots, bool is_fragment) {
  ReferenceReader(root, scenario, slots, is_fragment).read();
}

}  // namespace simrun
