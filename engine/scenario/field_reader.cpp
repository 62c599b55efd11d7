#include "engine/scenario/field_reader.hpp"

#include <fmt/core.h>

#include <cstring>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"

namespace simrun {
namespace {

using Kind = Type::Kind;

bool is_name_of(const Field& field, std::string_view key) {
  return key == field.name || (!field.alias.empty() && key == field.alias) ||
         (key.ends_with("_s") && key == name_in_seconds(field.name));
}

const Node* value_for(const Node& table, const Field& field, const std::string& path) {
  const Node* found = nullptr;
  for (const Node& item : table.items) {
    if (!is_name_of(field, item.key)) continue;
    if (found != nullptr) {
      item.refuse(member_path(path, item.key), "says again what " + found->key + " says");
    }
    found = &item;
  }
  return found;
}

double scale_for(const Field& field, std::string_view key) {
  if (key == field.name || key == field.alias) return 1;
  return field.name.ends_with("_us") ? 1e6 : 1e3;
}

[[noreturn]] void refuse_key(const Node& item, std::string_view path, FieldReader::Names known) {
  item.refuse(member_path(path, item.key),
              fmt::format("unknown {}; {}", item.kind == Node::Kind::Table ? "table" : "key",
                          suggestion(item.key, known)));
}

void refuse_unknown_fields(const Node& table, const Type& type, const std::string& path,
                           FieldReader::Names others) {
  for (const Node& item : table.items) {
    if (std::find(others.begin(), others.end(), item.key) != others.end()) continue;
    const auto field = std::find_if(type.fields.begin(), type.fields.end(),
                                    [&](const Field& one) { return is_name_of(one, item.key); });
    if (field == type.fields.end()) {
      std::vector<std::string_view> known = input_keys(type);
      known.insert(known.end(), others.begin(), others.end());
      refuse_key(item, path, known);
    }
    if (is_count(type, *field)) {
      item.refuse(member_path(path, item.key), "is counted from the list; leave it out");
    }
  }
}

const Field* paged_field(const Type& type) {
  for (const Field& field : type.fields) {
    if (field.is_paged) return &field;
  }
  return nullptr;
}

const Field* short_text_field(const Type& type) {
  for (const Field& field : type.fields) {
    if (field.is_short && field.type->kind == Kind::Text) return &field;
  }
  return nullptr;
}

}  // namespace

void FieldReader::read_struct(const Node& table, const Type& type, std::size_t offset,
                              const std::string& path, Names others) {
  table.expect(Node::Kind::Table, path);
  if (named_entries(type) != nullptr) return read_named_entries(table, type, offset, path);
  refuse_unknown_fields(table, type, path, others);
  for (const Field& field : type.fields) {
    const Node* value = value_for(table, field, path);
    if (value == nullptr) {
      if (!field.is_required) continue;
      const std::string in_seconds = name_in_seconds(field.name);
      table.refuse(path, fmt::format("needs {}{}", field.name,
                                     in_seconds == field.name ? "" : " or " + in_seconds));
    }
    const std::string key = member_path(path, value->key);
    if (field.type->kind == Kind::Array) {
      read_list(*value, type, field, offset, key);
    } else {
      read_value(*value, {&field, field.type, scale_for(field, value->key)}, offset + field.offset,
                 key);
    }
  }
}

std::size_t FieldReader::page_count(const Node& table, const Type& type) {
  const Field* field = paged_field(type);
  const Node* list = field != nullptr ? value_for(table, *field, "event") : nullptr;
  if (list == nullptr || list->items.empty()) return 1;
  return (list->items.size() - 1) / field->type->length() + 1;
}

void FieldReader::read_message(const Node& table, const Type& type, std::size_t offset,
                               const std::string& path, Names others) {
  type.construct(start_ + offset);
  read_struct(table, type, offset, path, others);
  const std::size_t pages = page_count(table, type);
  if (pages == 1) return;
  const Field& field = *paged_field(type);
  const Node& list = *value_for(table, field, path);
  for (std::size_t page = 1; page < pages; ++page) {
    const std::size_t at = offset + page * type.size;
    std::memcpy(start_ + at, start_ + offset, type.size);
    read_list(list, type, field, at, member_path(path, list.key), page * field.type->length());
  }
}

void FieldReader::read_value(const Node& value, const ScalarFormat& format, std::size_t offset,
                             const std::string& path) {
  const Type& type = *format.type;
  if (type.kind == Kind::Text) {
    read_text(value, type, offset, path);
  } else if (type.kind == Kind::Struct && value.kind == Node::Kind::Array) {
    read_tuple(value, type, offset, path);
  } else if (const Field* text =
                 value.kind == Node::Kind::Text ? short_text_field(type) : nullptr) {
    read_text(value, *text->type, offset + text->offset, path);
  } else if (type.kind == Kind::Struct) {
    read_struct(value, type, offset, path);
  } else if (value.marker && !format.field->is_structural) {
    slots_[*value.marker] = {slot_.area, slot_.index, offset, format};
  } else {
    require(is_scalar(type), "an array's elements must not be arrays");
    format.store(start_ + offset, format.read(value, path));
  }
}

// Reads the elements from `first` on into the array of the struct at `offset`.
void FieldReader::read_list(const Node& list, const Type& owner, const Field& field,
                            std::size_t offset, const std::string& path, std::size_t first) {
  list.expect(Node::Kind::Array, path);
  const Type& element = *field.type->element;
  const Field* count = find_field(owner, field.count);
  const std::size_t room = field.type->length();
  const std::size_t given = list.items.size() - first;
  if (count == nullptr ? given != room : given > room && !field.is_paged) {
    list.refuse(path, fmt::format("must have {}{} entries, not {}",
                                  count == nullptr ? "" : "at most ", room, given));
  }
  const std::size_t length = std::min(given, room);
  field.type->construct(start_ + offset + field.offset);
  for (std::size_t i = 0; i < length; ++i) {
    read_value(list.items[first + i], {&field, &element}, offset + field.offset + i * element.size,
               element_path(path, first + i));
  }
  if (count != nullptr) {
    store_scalar(*count->type, start_ + offset + count->offset, static_cast<double>(length));
  }
}

void FieldReader::read_named_entries(const Node& table, const Type& owner, std::size_t offset,
                                     const std::string& path) {
  const Field& field = *named_entries(owner);
  const Type& element = *field.type->element;
  const Field& name = *find_field(element, field.name_key);
  if (table.items.size() > field.type->length()) {
    table.refuse(path, fmt::format("must have at most {} entries, not {}", field.type->length(),
                                   table.items.size()));
  }
  std::size_t at = offset + field.offset;
  for (const Node& entry : table.items) {
    const std::string key = member_path(path, entry.key);
    if (entry.key.empty() || entry.key.size() > name.type->size) {
      entry.refuse(key, fmt::format("the name must have from 1 to {} bytes", name.type->size));
    }
    if (const Node* again = entry.find(name.name)) {
      again->refuse(member_path(key, name.name), "is the entry's own key; leave it out");
    }
    read_value(entry, {&field, &element}, at, key);
    read_text(Node::of_text(entry.key, entry.origin), *name.type, at + name.offset, key);
    at += element.size;
  }
  const Field& count = *find_field(owner, field.count);
  store_scalar(*count.type, start_ + offset + count.offset,
               static_cast<double>(table.items.size()));
}

void FieldReader::read_text(const Node& value, const Type& type, std::size_t offset,
                            const std::string& path) {
  value.expect(Node::Kind::Text, path);
  if (value.text.size() > type.size) {
    value.refuse(path,
                 fmt::format("must be at most {} bytes, not {}", type.size, value.text.size()));
  }
  if (value.text.find('\0') != std::string::npos) value.refuse(path, "must not hold a zero byte");
  std::memset(start_ + offset, 0, type.size);
  std::memcpy(start_ + offset, value.text.data(), value.text.size());
}

// Reads a struct that is written as a list, such as [2, 0] for { x = 2, y = 0 }.
void FieldReader::read_tuple(const Node& list, const Type& type, std::size_t offset,
                             const std::string& path) {
  const std::vector<const Field*> fields = listed_fields(type);
  if (fields.empty()) list.expect(Node::Kind::Table, path);
  if (list.items.size() != fields.size()) {
    list.refuse(path,
                fmt::format("must have {} entries, not {}", fields.size(), list.items.size()));
  }
  for (std::size_t i = 0; i < list.items.size(); ++i) {
    const Field& field = *fields[i];
    read_value(list.items[i], {&field, field.type}, offset + field.offset, element_path(path, i));
  }
}

void refuse_unknown_keys(const Node& table, std::string_view path, FieldReader::Names known) {
  table.expect(Node::Kind::Table, path);
  for (const Node& item : table.items) {
    if (std::find(known.begin(), known.end(), item.key) == known.end()) {
      refuse_key(item, path, known);
    }
  }
}

std::size_t read_name(const Node& value, std::string_view path, std::string_view what,
                      FieldReader::Names names) {
  value.expect(Node::Kind::Text, path);
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (equal_ignoring_case(value.text, names[index])) return index;
  }
  value.refuse(path, fmt::format("unknown {} {}; {}", what, in_quotes(value.text),
                                 suggestion(value.text, names)));
}

bool has_key(const Type& type, std::string_view key) {
  return std::any_of(type.fields.begin(), type.fields.end(),
                     [&](const Field& field) { return is_name_of(field, key); });
}

std::vector<std::string_view> input_keys(const Type& type) {
  std::vector<std::string_view> keys;
  for (const Field& field : type.fields) {
    if (!is_count(type, field)) keys.push_back(field.name);
  }
  return keys;
}

}  // namespace simrun
