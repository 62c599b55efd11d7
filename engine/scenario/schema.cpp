#include "engine/scenario/schema.hpp"

#include "engine/input/node.hpp"
#include "engine/scenario/fault_messages.hpp"
#include "engine/scenario/log_message.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {
namespace {

void bool_as_number(Node& event, Draft& /*draft*/) {
  const Node* value = event.find("value");
  if (value == nullptr || value->kind != Node::Kind::Bool) return;
  event.set("value", Node::of_integer(value->integer, value->origin));
}

}  // namespace

Schema::Schema()
    : signals{{"time_s", "s", "Virtual time"}}, summary{{"duration_s", "s", "Length of the run"}} {
  add_table(RunSettings::info, type_of<RunSettings>);
  add_table(LogSettings::info, type_of<LogSettings>);
  add_table(Tolerance::info, type_of<Tolerance>);
  add_message({Log::info, &type_of<Log>});
  add_message(
      {.info = SetParameter::info, .type = &type_of<SetParameter>, .expand = bool_as_number});
  add_message({MessageFault::info, &type_of<MessageFault>});
}

void Schema::add_table(const TableInfo& info, const Type& type) {
  for (const TableSpec& table : tables) {
    require(table.info.name != info.name, "two tables of parameters have one name");
  }
  tables.push_back({info, &type, tables_size});
  if (!models.empty()) tables.back().model = models.size() - 1;
  if (Bucket& bucket = buckets_[bucket_of(info.name)]; bucket.type == nullptr) {
    bucket = {&type, tables_size};
  }
  tables_size += aligned_size(type.size);
}

MessageSpec& Schema::add_message(const MessageSpec& spec) {
  for (MessageSpec& known : messages) {
    const bool same_id = known.info.id == spec.info.id;
    const bool same_name = known.info.name == spec.info.name;
    require(same_id == same_name, "two messages have one id or one name");
    require(!same_id || known.type == spec.type, "two messages have one id and one name");
    if (same_id) return known;
  }
  index_by_id_.resize(std::max<std::size_t>(index_by_id_.size(), spec.info.id + 1));
  index_by_id_[spec.info.id] = static_cast<std::uint16_t>(messages.size());
  return messages.emplace_back(spec);
}

}  // namespace simrun
