// Prints the reference pages of the docs from the field lists.
#include <fmt/format.h>

#include "cli/commands/command.hpp"
#include "cli/help/man_page.hpp"
#include "cli/links/python_messages.hpp"
#include "engine/fields/value.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/field_reader.hpp"
#include "engine/scenario/field_writer.hpp"
#include "engine/simulation/simulator.hpp"
#include "engine/sweep/sampler.hpp"

namespace simrun {
namespace {

using Kind = Type::Kind;

constexpr auto page_names = name_list("keys", "messages", "signals", "python", "man");

std::string type_name(const Type& type) {
  switch (type.kind) {
    case Kind::Bool:
      return "bool";
    case Kind::Signed:
      return fmt::format("int{}", 8 * type.size);
    case Kind::Unsigned:
      return fmt::format("uint{}", 8 * type.size);
    case Kind::Float:
      return fmt::format("float{}", 8 * type.size);
    case Kind::Enum:
      return fmt::format("enum: {}", fmt::join(type.names, ", "));
    case Kind::Text:
      return fmt::format("text of {} bytes", type.size);
    case Kind::Array:
      return fmt::format("{} × {}", type.length(), type_name(*type.element));
    default:
      return fmt::format("struct of {} bytes", type.size);
  }
}

std::string allowed(const Field& field) {
  const Type& type = field.type->kind == Kind::Array ? *field.type->element : *field.type;
  if (type.kind == Kind::Enum) return fmt::format("{}", fmt::join(type.names, ", "));
  return describe(is_integer(type) ? limits(type, field.range) : field.range);
}

void print_keys(const std::string& heading, std::string_view meaning, const Type& type) {
  fmt::print(
      "\n## {}\n\n{}\n\n| Key | Default | Unit | Allowed | Meaning |\n|---|---|---|---|---|\n",
      heading, meaning);
  std::vector<std::byte> value(type.size);
  type.construct(value.data());
  const Node defaults = to_node(type, value.data());
  for (const Field& field : type.fields) {
    if (is_count(type, field)) continue;
    const Node* standard = defaults.find(field.name);
    const std::string shown = standard != nullptr ? "`" + write_toml_value(*standard) + "`" : "";
    fmt::print("| `{}` | {} | {} | {} | {} |\n", field.name, field.is_required ? "required" : shown,
               field.unit, allowed(field), field.meaning);
  }
}

void print_key_page(const Schema& schema) {
  for (const TableSpec& table : schema.tables) {
    const std::string_view name = table.info.name;
    print_keys(name.empty() ? "Top level" : fmt::format("[{}]", name), table.info.meaning,
               *table.type);
  }
  print_keys("[[event]]", "Beside `send` and the fields of its message.", type_of<Event>);
  print_keys("[[expect]]", "A check.", type_of<Check>);
  print_keys("[[stop]]", "Ends the run at the very tick at which it holds.",
             type_of<StopCondition>);
  print_keys("[sweep]", "Beside the table `vary`.", type_of<SweepSettings>);
}

void print_fields(const Type& type, const std::string& prefix, std::size_t offset) {
  for (const Field& field : type.fields) {
    const std::string name = prefix + std::string(field.name);
    const std::string range = describe(field.range);
    fmt::print("| `{}` | {} | {} | {} | {}{} |\n", name, offset + field.offset,
               type_name(*field.type), field.unit, field.meaning,
               range.empty() ? "" : "; " + range);
    const bool is_array = field.type->kind == Kind::Array;
    print_fields(is_array ? *field.type->element : *field.type, name + (is_array ? "[0]." : "."),
                 offset + field.offset);
  }
}

std::string model_names(const Schema& schema, ModelSet models) {
  std::vector<std::string_view> names;
  for_each_model(models, [&](std::size_t model) { names.push_back(schema.models[model].name); });
  return fmt::format("{}", fmt::join(names, ", "));
}

void print_message_page(const Schema& schema) {
  constexpr auto directions = name_list("inbound", "outbound", "internal");
  fmt::print(
      "\nPayloads are little-endian and naturally aligned, with zeros for padding. A scenario can\n"
      "send those that are inbound.\n");
  std::vector<MessageSpec> messages = schema.messages;
  std::sort(messages.begin(), messages.end(),
            [](const MessageSpec& a, const MessageSpec& b) { return a.info.id < b.info.id; });
  for (const MessageSpec& message : messages) {
    fmt::print("\n## {}\n\n{}\n\nId {}, {}, {} bytes{}.", message.info.name, message.info.meaning,
               message.info.id, directions[static_cast<std::size_t>(message.info.direction)],
               message.type->size, message.by_pointer ? " in the log" : "");
    if (message.publishers.any()) fmt::print(" From: {}.", model_names(schema, message.publishers));
    if (message.receivers.any()) fmt::print(" To: {}.", model_names(schema, message.receivers));
    fmt::print("\n\n| Field | Offset | Type | Unit | Meaning |\n|---|---|---|---|---|\n");
    print_fields(*message.type, "", 0);
  }
}

void print_quantities(const Schema& schema, std::string_view heading,
                      const std::vector<Quantity>& quantities) {
  fmt::print("\n## {}\n\n| Name | Unit | Only with | Meaning |\n|---|---|---|---|\n", heading);
  for (const Quantity& quantity : quantities) {
    const bool is_always_there =
        quantity.model == 0 || schema.models[quantity.model].used == nullptr;
    fmt::print("| `{}` | {} | {} | {} |\n", quantity.name, quantity.unit,
               is_always_there ? "" : schema.models[quantity.model].name, quantity.meaning);
  }
}

class ReferenceCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("List scenario keys, messages or signals, as Markdown",
                       "  simrun reference keys\n  simrun reference messages");
    arguments.required("PAGE", page_,
                       "keys, messages or signals; or python, for the vehicle bus's messages as a "
                       "module; or man, for the manual page");
    arguments.offer(page_names);
  }

  Exit execute(const Simulator& simulator) override {
    constexpr auto titles = name_list("Scenario keys", "Messages", "Signals and summary");
    const Schema& schema = simulator.schema;
    const std::size_t page = read_name(Node::of_text(page_), "", "page", page_names);
    if (page_names[page] == "python") {
      fmt::print("{}", python_messages(schema));
      return Exit::Fine;
    }
    if (page_names[page] == "man") {
      fmt::print("{}", man_page(program_usage()));
      return Exit::Fine;
    }
    fmt::print("# {}\n\nThis is the output of `simrun reference {}`.\n", titles[page],
               page_names[page]);
    if (page_names[page] == "keys") {
      print_key_page(schema);
    } else if (page_names[page] == "messages") {
      print_message_page(schema);
    } else {
      print_quantities(schema, "Signals", schema.signals);
      print_quantities(schema, "Summary", schema.summary);
    }
    return Exit::Fine;
  }

  std::string page_;
};

}  // namespace

std::unique_ptr<Command> reference_command() { return std::make_unique<ReferenceCommand>(); }

}  // namespace simrun
