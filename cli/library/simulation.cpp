#include <algorithm>
#include <cstring>

#include "cli/library/simulation_parts.hpp"
#include "engine/core/archive.hpp"
#include "engine/fields/value.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/checked_copy.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/scenario/event_reader.hpp"
#include "engine/simulation/recording.hpp"
#include "engine/simulation/snapshot.hpp"

namespace simrun {
namespace {

constexpr std::size_t max_unread_bytes = std::size_t{64} << 20U;

}  // namespace

Node OutboundMessage::fields() const {
  const auto pages = static_cast<std::uint32_t>(payloads_.size() / spec_->type->size);
  Node table = to_event(*spec_, {payloads_.data(), pages, spec_->info.id});
  table.take("send");
  return table;
}

void Correspondence::transfer(Archive& archive) {
  sent.transfer(archive);
  unread.transfer(archive);
  archive.transfer(is_kept);
  archive.transfer(has_lost_sent);
  archive.transfer(has_lost_unread);
}

void Simulation::Parts::deliver(const Envelope& envelope) {
  run.validate(envelope);
  if (mail.sent.count() == max_events || mail.sent.bytes() > max_input_file_bytes) {
    mail.sent = {};
    mail.has_lost_sent = true;
  }
  if (mail.is_kept && !mail.has_lost_sent) {
    mail.sent.add(run.tick(), envelope, simulator.schema.message(envelope.id).type->size);
  }
  run.deliver(envelope);
}

void Simulation::Parts::on_message(Tick tick, const Envelope& envelope) {
  model_warnings.on_message(tick, envelope);
  const MessageSpec& message = simulator.schema.message(envelope.id);
  if (message.info.direction != Direction::Outbound || mail.has_lost_unread) return;
  mail.unread.add(tick, envelope, message.type->size);
  if (mail.unread.bytes() <= max_unread_bytes) return;
  mail.unread = {};
  mail.has_lost_unread = true;
}

std::shared_ptr<const Scenario> Simulation::read_scenario(
    const Simulator& simulator, const std::filesystem::path& file,
    const std::vector<std::string>& settings) {
  return std::make_shared<const Scenario>(compile(simulator.schema, read_draft(file, settings)));
}

Simulation::Simulation(const Simulator& simulator, std::shared_ptr<const Scenario> scenario)
    : parts_(std::make_unique<Parts>(simulator, std::move(scenario))) {}

Simulation::Simulation(const Simulation& other)
    : parts_(
          std::make_unique<Parts>(*other.parts_, other.parts_->run.state(), other.parts_->mail)) {}

Simulation& Simulation::operator=(const Simulation& other) {
  if (this != &other) *this = Simulation(other);
  return *this;
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::send_bytes(const MessageInfo& info, const Type& type, const void* pages,
                            std::size_t count) {
  const Schema& schema = parts_->simulator.schema;
  if (!schema.has_message(info.id) || schema.message(info.id).type != &type) {
    throw InputError(fmt::format("no model of this simulation knows the message {}", info.name));
  }
  std::vector<std::byte>& checked = parts_->checked_pages;
  checked.resize(count * type.size);
  try {
    for (std::size_t at = 0; at < checked.size(); at += type.size) {
      checked_copy(type, static_cast<const std::byte*>(pages) + at, &checked[at]);
    }
  } catch (const KeyError& error) {
    throw InputError(fmt::format("{}.{}: {}", info.name, error.key, error.what()));
  }
  parts_->deliver({checked.data(), static_cast<std::uint32_t>(count), info.id, outside});
}

void Simulation::send_list(const MessageInfo& info, const Type& type, const void* message,
                           std::span<const std::byte> list) {
  const Field& items = *std::ranges::find(type.fields, true, &Field::is_paged);
  const Field& count = *find_field(type, items.count);
  std::vector<std::byte> pages;
  do {
    const std::span<const std::byte> part = list.first(std::min(list.size(), items.type->size));
    const std::size_t length = part.size() / items.type->element->size;
    pages.resize(pages.size() + type.size);
    std::byte* page = &pages[pages.size() - type.size];
    std::memcpy(page, message, type.size);
    std::ranges::copy(part, page + items.offset);
    store_scalar(*count.type, page + count.offset, static_cast<double>(length));
    list = list.subspan(part.size());
  } while (!list.empty());
  send_bytes(info, type, pages.data(), pages.size() / type.size);
}

void Simulation::send(std::string_view message, std::string_view fields) {
  Node event = parse_toml(fields, Origin::named(message));
  if (event.find("send") != nullptr) throw InputError("send: the message is named already");
  event.set("send", Node::of_text(message, event.origin));
  send_event(event);
}

void Simulation::send_event(const Node& event) {
  const Script script = read_lone_event(scenario(), event);
  parts_->deliver(Envelope::of(script, script.events[0]));
}

Tick Simulation::step(Tick ticks) {
  if (ticks < 0) throw InputError(fmt::format("cannot take {} steps", ticks));
  const Tick before = tick();
  parts_->run.advance(ticks);
  return tick() - before;
}

Tick Simulation::tick() const { return parts_->run.tick(); }
bool Simulation::is_over() const { return parts_->run.is_over(); }
const Scenario& Simulation::scenario() const { return *parts_->scenario; }
const std::vector<std::string>& Simulation::warnings() const { return scenario().source->warnings; }
std::vector<std::string> Simulation::take_model_warnings() { return parts_->model_warnings.take(); }

std::vector<std::string_view> Simulation::signal_names() const {
  std::vector<std::string_view> names;
  for (const Quantity& signal : scenario().schema->signals) {
    if (scenario().has(signal)) names.push_back(signal.name);
  }
  return names;
}

std::size_t Simulation::signal_index(std::string_view name) const {
  const Schema& schema = *scenario().schema;
  const auto found = std::ranges::find(schema.signals, name, &Quantity::name);
  if (found == schema.signals.end()) {
    throw InputError(
        fmt::format("unknown signal {}; {}", in_quotes(name), suggestion(name, signal_names())));
  }
  if (!scenario().has(*found)) {
    throw InputError(fmt::format("{} comes from the {} model, which this scenario does not use",
                                 name, schema.models[found->model].name));
  }
  return found - schema.signals.begin();
}

double Simulation::signal(std::size_t index) const {
  const std::vector<Quantity>& signals = scenario().schema->signals;
  if (index >= signals.size() || !scenario().has(signals[index])) {
    throw InputError(fmt::format("this scenario has no signal with the index {}", index));
  }
  return parts_->run.signal(index);
}

// A copy is finished in place of the run itself, which can then go on.
Outcome Simulation::outcome() const {
  return Run(parts_->simulator, scenario(), parts_->run.state()).finish();
}

std::map<std::string, double> Simulation::summary() const {
  const std::vector<double> values = outcome().summary;
  std::map<std::string, double> summary;
  for (std::size_t index = 0; index < values.size(); ++index) {
    const Quantity& key = scenario().schema->summary[index];
    if (scenario().has(key)) summary.emplace(key.name, values[index]);
  }
  return summary;
}

std::vector<OutboundMessage> Simulation::take_messages() {
  Correspondence& mail = parts_->mail;
  if (!mail.is_kept) throw InputError("this simulation was told to keep no messages");
  if (std::exchange(mail.has_lost_unread, false)) {
    throw InputError(fmt::format("over {} MiB of outbound messages went unread, and are lost",
                                 max_unread_bytes >> 20U));
  }
  std::vector<OutboundMessage> messages;
  mail.unread.for_each([&](Tick tick, const Envelope& envelope) {
    const MessageSpec& message = scenario().schema->message(envelope.id);
    messages.emplace_back(tick, message,
                          std::span(envelope.payloads, envelope.pages * message.type->size));
  });
  mail.unread = {};
  return messages;
}

void Simulation::keep_no_messages() {
  parts_ = std::make_unique<Parts>(*parts_, parts_->run.state(), Correspondence{.is_kept = false});
}

std::vector<std::byte> Simulation::save() const {
  return save_state(parts_->simulator, scenario(), parts_->run.state(),
                    [&](Archive& archive) { parts_->mail.transfer(archive); });
}

void Simulation::restore(std::span<const std::byte> bytes) {
  Correspondence mail;
  const RunState state = restore_state(parts_->simulator, scenario(), bytes,
                                       [&](Archive& archive) { mail.transfer(archive); });
  parts_ = std::make_unique<Parts>(*parts_, state, std::move(mail));
}

}  // namespace simrun
