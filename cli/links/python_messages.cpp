#include "cli/links/python_messages.hpp"

#include <fmt/format.h>

#include <bit>
#include <cctype>
#include <cmath>
#include <map>

#include "cli/links/pose_messages.hpp"
#include "cli/links/step_messages.hpp"
#include "cli/links/vehicle_bus.hpp"
#include "engine/fields/value.hpp"
#include "engine/scenario/log_message.hpp"
#include "models/messages/motor.hpp"
#include "models/messages/route.hpp"
#include "models/messages/telemetry.hpp"

namespace simrun {
namespace {

using Kind = Type::Kind;

constexpr std::size_t columns = 100;

constexpr std::string_view heading =
    R"("""The messages of the vehicle bus. This is the output of `simrun reference python`."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from simrun.bus import codec
)";

std::string identifier(std::string_view name) {
  constexpr std::string_view taken =
      " False None True and as assert async await break class continue def del elif else except"
      " finally for from global if import in is lambda nonlocal not or pass raise return try while"
      " with yield codec pack unpack ";
  const bool is_taken = taken.find(fmt::format(" {} ", name)) != std::string_view::npos;
  return std::string(name) + (is_taken ? "_" : "");
}

std::string camel_case(std::string_view name) {
  std::string camel;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const bool starts_word = at == 0 || name[at - 1] == '_';
    if (name[at] != '_')
      camel += starts_word ? static_cast<char>(std::toupper(name[at])) : name[at];
  }
  return camel;
}

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const bool is_special = c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ';
    safe += is_special ? fmt::format("\\x{:02x}", static_cast<int>(c)) : std::string(1, c);
  }
  return safe;
}

std::string wrapped(std::string_view margin, std::string_view text) {
  std::string lines;
  while (!text.empty()) {
    const std::size_t room = columns - margin.size();
    const std::size_t end =
        text.size() <= room ? text.size() : std::min(text.rfind(' ', room), text.size());
    lines += fmt::format("{}{}\n", margin, text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

std::vector<std::byte> default_of(const Type& type) {
  std::vector<std::byte> value(type.size);
  type.construct(value.data());
  return value;
}

// As in Python's `struct`.
char format_letter(const Type& type) {
  if (type.kind == Kind::Bool) return '?';
  if (type.kind == Kind::Float) return type.size == sizeof(float) ? 'f' : 'd';
  const std::string_view letters = type.kind == Kind::Signed ? "bhiq" : "BHIQ";
  return letters[std::countr_zero(type.size)];
}

class ModuleWriter {
 public:
  void add_message(const MessageInfo& info, const Type& type) {
    add_struct(std::string(info.name), type, "Message",
               wrapped("    ", fmt::format(R"("""{}""")", escaped(info.meaning))) +
                   fmt::format("\n    ID = {}\n", info.id));
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  // Writes the class that a field needs, unless it is there already.
  void define(const Type& type, const std::string& fallback_name) {
    if (type.kind == Kind::Array) return define(*type.element, fallback_name);
    if ((type.kind != Kind::Struct && type.kind != Kind::Enum) || classes_.contains(&type)) return;
    const auto known = protocol_names_.find(&type);
    const std::string name = known != protocol_names_.end() ? known->second : fallback_name;
    classes_[&type] = name;
    if (type.kind == Kind::Struct) return add_struct(name, type, "Struct", "");
    text_ += fmt::format("\n\nclass {}(IntEnum):\n", name);
    for (std::size_t value = 0; value < type.names.size(); ++value) {
      text_ += fmt::format("    {} = {}\n", identifier(type.names[value]), value);
    }
  }

  void add_struct(const std::string& name, const Type& type, std::string_view base,
                  const std::string& opening) {
    const std::vector<std::byte> defaults = default_of(type);
    std::string members;
    std::string layout;
    bool has_default = false;
    bool needs_keywords = false;
    for (const Field& field : type.fields) {
      if (is_count(type, field)) continue;
      define(*field.type, name + camel_case(field.name));
      const std::byte* place = defaults.data() + field.offset;
      // The bus takes no NaN, so a field whose default is NaN has to be given.
      const bool is_needed = field.is_required || (field.type->kind == Kind::Float &&
                                                   !std::isfinite(load_scalar(*field.type, place)));
      needs_keywords = needs_keywords || (is_needed && has_default);
      has_default = has_default || !is_needed;
      const std::string unit = field.unit.empty() ? "" : fmt::format(" ({})", field.unit);
      members += wrapped("    #: ", escaped(field.meaning) + unit);
      members += fmt::format("    {}: {}{}\n", identifier(field.name), annotation(*field.type),
                             is_needed ? "" : " = " + literal(field, place));
      layout += fmt::format("        codec.Field(\"{}\", {}, {}{}),\n", identifier(field.name),
                            field.offset, codec(*field.type), count(type, field));
    }
    text_ += fmt::format(
        "\n\n@dataclass(frozen=True{})\nclass {}(codec.{}):\n{}    SIZE = {}\n"
        "    LAYOUT = (\n{}    )\n\n{}",
        needs_keywords ? ", kw_only=True" : "", name, base, opening, type.size, layout, members);
  }

  [[nodiscard]] std::string count(const Type& owner, const Field& array) const {
    if (array.count.empty()) return "";
    const Field& field = *find_field(owner, array.count);
    return fmt::format(",\n{:20}count=({}, {})", "", field.offset, codec(*field.type));
  }

  [[nodiscard]] std::string annotation(const Type& type) const {
    if (type.kind == Kind::Array) return fmt::format("Sequence[{}]", annotation(*type.element));
    if (type.kind == Kind::Bool) return "bool";
    if (type.kind == Kind::Float) return "float";
    if (type.kind == Kind::Text) return "str";
    return is_integer(type) ? "int" : classes_.at(&type);
  }

  [[nodiscard]] std::string codec(const Type& type) const {
    if (type.kind == Kind::Array) {
      return fmt::format("codec.Array({}, {})", codec(*type.element), type.length());
    }
    if (type.kind == Kind::Text) return fmt::format("codec.Text({})", type.size);
    if (type.kind == Kind::Enum) return fmt::format("codec.Choice({})", classes_.at(&type));
    if (type.kind == Kind::Struct) return fmt::format("codec.Nested({})", classes_.at(&type));
    return fmt::format("codec.Number(\"{}\")", format_letter(type));
  }

  [[nodiscard]] std::string literal(const Field& field, const std::byte* place) const {
    return field.count.empty() ? literal(*field.type, place) : "()";
  }

  [[nodiscard]] std::string literal(const Type& type, const std::byte* place) const {
    if (type.kind == Kind::Text) return fmt::format("\"{}\"", escaped(load_text(type, place)));
    std::vector<std::string> parts;
    if (type.kind == Kind::Array) {
      for (std::size_t at = 0; at < type.size; at += type.element->size) {
        parts.push_back(literal(*type.element, place + at));
      }
      return std::equal(parts.begin() + 1, parts.end(), parts.begin())
                 ? fmt::format("({},) * {}", parts[0], parts.size())
                 : fmt::format("({})", fmt::join(parts, ", "));
    }
    if (type.kind == Kind::Struct) {
      const std::vector<std::byte> usual = default_of(type);
      for (const Field& field : type.fields) {
        const std::string value = literal(field, place + field.offset);
        const bool is_implied = !field.is_required && value == literal(field, &usual[field.offset]);
        if (is_implied || is_count(type, field)) continue;
        parts.push_back(fmt::format("{}={}", identifier(field.name), value));
      }
      return fmt::format("{}({})", classes_.at(&type), fmt::join(parts, ", "));
    }
    const double value = load_scalar(type, place);
    if (type.kind == Kind::Bool) return value != 0 ? "True" : "False";
    if (type.kind == Kind::Enum) {
      return classes_.at(&type) + "." + identifier(type.names[static_cast<std::size_t>(value)]);
    }
    return is_integer(type) ? fmt::format("{:.0f}", value) : fmt::format("{}", value);
  }

  // Field lists do not name their types. Any other is called after the first field that has it.
  std::map<const Type*, std::string> protocol_names_{{&type_of<Severity>, "Severity"},
                                                     {&type_of<SystemState>, "SystemState"},
                                                     {&type_of<DriveMode>, "DriveMode"},
                                                     {&type_of<MotorSubCmd>, "MotorSubCmd"},
                                                     {&type_of<Point2D>, "Point2D"},
                                                     {&type_of<Vector3>, "Vector3"},
                                                     {&type_of<BoundingBox2D>, "BoundingBox2D"},
                                                     {&type_of<ManeuverNode>, "ManeuverNode"},
                                                     {&type_of<ManeuverStats>, "ManeuverStats"},
                                                     {&type_of<EnvId>, "EnvId"}};
  std::map<const Type*, std::string> classes_;
  std::string text_{heading};
};

}  // namespace

std::string python_messages(const Schema& schema) {
  std::map<std::uint16_t, std::pair<MessageInfo, const Type*>> by_id{
      {StepRequest::info.id, {StepRequest::info, &type_of<StepRequest>}},
      {StepDone::info.id, {StepDone::info, &type_of<StepDone>}},
      {PoseRequest::info.id, {PoseRequest::info, &type_of<PoseRequest>}},
      {PoseData::info.id, {PoseData::info, &type_of<PoseData>}}};
  for (const MessageSpec& message : schema.messages) {
    if (is_on_vehicle_bus(message.info)) by_id[message.info.id] = {message.info, message.type};
  }
  ModuleWriter writer;
  for (const auto& [id, message] : by_id) writer.add_message(message.first, *message.second);
  return writer.text();
}

}  // namespace simrun
