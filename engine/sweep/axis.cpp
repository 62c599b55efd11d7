#include "engine/sweep/axis.hpp"

#include <cmath>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/field_reader.hpp"

namespace simrun {
namespace {

struct EvenRange {
  double from;
  double to;
  std::uint32_t count;

  static constexpr auto fields() {
    using Self = EvenRange;
    return std::array{SIMRUN_FIELD(from, "", "The first value").required(),
                      SIMRUN_FIELD(to, "", "The last value").required(),
                      SIMRUN_FIELD(count, "", "How many values").between(1, max_cases).required()};
  }
};

bool are_numbers(const std::vector<Node>& values) {
  return std::all_of(values.begin(), values.end(), [](const Node& v) { return v.is_number(); });
}

// Without its quotes, "battery.resistance_ohm" is a table within a table.
void collect(const Node& table, const std::string& prefix,
             std::vector<std::pair<std::string, const Node*>>& found) {
  for (const Node& item : table.items) {
    const std::string key = member_path(prefix, item.key);
    const bool is_prefix = item.kind == Node::Kind::Table && !item.items.empty() &&
                           prefix.empty() && key.find_first_of(".[") == std::string::npos &&
                           find_field(type_of<EvenRange>, item.items[0].key) == nullptr;
    if (is_prefix) {
      collect(item, key, found);
    } else {
      found.emplace_back(key, &item);
    }
  }
}

}  // namespace

Axis::Axis(std::string key, const Node& values) : key_(std::move(key)), origin_(values.origin) {
  if (values.kind == Node::Kind::Table) {
    read_range(values);
    return;
  }
  if (values.kind != Node::Kind::Array || values.items.empty()) {
    values.refuse(key_, "needs a list of values, or { from = 1, to = 2, count = 5 }");
  }
  choices_ = values.items;
  count_ = choices_.size();
  const bool is_numeric = are_numbers(choices_);
  for (const Node& choice : choices_) {
    values_.push_back(is_numeric ? choice.number : static_cast<double>(values_.size()));
  }
}

void Axis::read_range(const Node& range) {
  EvenRange even{};
  Slots none;
  FieldReader(reinterpret_cast<std::byte*>(&even), Slot::Area::Tables, 0, none)
      .read_struct(range, type_of<EvenRange>, 0, key_);
  from_ = even.from;
  to_ = even.to;
  count_ = even.count;
}

void Axis::bind(const ScalarFormat& format) {
  format_ = format;
  for (std::size_t position = 0; position < choices_.size(); ++position) {
    values_[position] = format.read(choices_[position], key_);
  }
  if (!choices_.empty()) return;
  for (const double end : {from_, to_}) (void)format.read(Node::of_float(end, origin_), key_);
}

std::string_view Axis::unit() const {
  if (is_structural()) return "";
  return format_.scale == 1 ? format_.field->unit : "s";
}

double Axis::value(std::size_t position) const {
  if (!choices_.empty()) return values_[position];
  if (position == 0) return from_;
  const double even =
      std::lerp(from_, to_, static_cast<double>(position) / static_cast<double>(count_ - 1));
  const bool is_whole = !is_structural() && is_integer(*format_.type) && format_.scale == 1;
  return is_whole ? std::round(even) : even;
}

std::vector<std::string> Axis::labels() const {
  if (are_numbers(choices_)) return {};
  if (!is_structural() && format_.type->kind == Type::Kind::Bool) return {"false", "true"};
  if (!is_structural()) return {format_.type->names.begin(), format_.type->names.end()};
  std::vector<std::string> labels;
  for (const Node& choice : choices_) {
    labels.push_back(choice.kind == Node::Kind::Text ? choice.text : write_toml_value(choice));
  }
  return labels;
}

std::size_t Axis::highest_position() const {
  if (choices_.empty()) return to_ > from_ ? count_ - 1 : 0;
  if (!are_numbers(choices_)) return 0;
  return std::max_element(values_.begin(), values_.end()) - values_.begin();
}

Node Axis::node(std::size_t position) const {
  return choices_.empty() ? Node::of_float(value(position), origin_) : choices_[position];
}

std::vector<Axis> read_axes(const Node& sweep) {
  refuse_unknown_keys(sweep, "sweep", name_list("vary"));
  const Node* vary = sweep.find("vary");
  if (vary == nullptr || vary->items.empty()) sweep.refuse("sweep", "needs keys in [sweep.vary]");
  vary->expect(Node::Kind::Table, "sweep.vary");
  std::vector<std::pair<std::string, const Node*>> found;
  collect(*vary, "", found);
  std::vector<Axis> axes;
  for (const auto& [key, values] : found) {
    for (const Axis& earlier : axes) {
      if (earlier.key() == key) values->refuse(key, "is varied twice");
    }
    axes.emplace_back(key, *values);
  }
  return axes;
}

}  // namespace simrun
