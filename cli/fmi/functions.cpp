// The 34 functions of FMI 2.0 co-simulation. They are all that the unit's binary exports.
#include <algorithm>

#include "cli/fmi/boundary.hpp"

namespace simrun::fmi {
namespace {

template <class T>
T& pointee(T* pointer) {
  if (pointer == nullptr) throw InputError("an argument is a null pointer");
  return *pointer;
}

template <class T>
std::span<T> array_at(T* first, std::size_t count) {
  return count == 0 ? std::span<T>() : std::span<T>(&pointee(first), count);
}

std::string_view text_at(const char* text) { return text == nullptr ? "" : text; }

template <class T>
constexpr NumberType number_type = std::is_integral_v<T> ? NumberType::Integer : NumberType::Real;

template <class T>
void get_all(Instance& instance, std::span<const Reference> references, T* first) {
  const std::span<T> values = array_at(first, references.size());
  for (std::size_t index = 0; index < values.size(); ++index) {
    values[index] = static_cast<T>(instance.get(number_type<T>, references[index]));
  }
}

template <class T>
void set_all(Instance& instance, std::span<const Reference> references, const T* first) {
  const std::span<const T> values = array_at(first, references.size());
  for (std::size_t index = 0; index < values.size(); ++index) {
    instance.set(number_type<T>, references[index], values[index]);
  }
}

// Asking for none of what the unit lacks is no mistake.
Status lacks(Component* c, std::string_view function, std::string_view what, std::size_t count) {
  return guarded(c, function, [&] {
    if (count > 0) throw InputError(fmt::format("this unit has no {}", what));
  });
}

Status no_such_status(const Component* c) { return c == nullptr ? Status::Error : Status::Discard; }

}  // namespace

#define SIMRUN_FMI extern "C" __attribute__((visibility("default")))

SIMRUN_FMI const char* fmi2GetTypesPlatform() { return "default"; }
SIMRUN_FMI const char* fmi2GetVersion() { return "2.0"; }

SIMRUN_FMI Component* fmi2Instantiate(const char* name, UnitKind kind, const char* guid,
                                      const char* resource_uri, const ImporterCallbacks* callbacks,
                                      Boolean /*is_visible*/, Boolean is_logging) {
  std::unique_ptr<Component> c(new (std::nothrow) Component);
  const Status status = guarded(c.get(), __func__, [&] {
    if (callbacks != nullptr) c->logger.callbacks = *callbacks;
    c->logger.instance_name = text_at(name);
    if (text_at(name).empty()) throw InputError("the instance needs a name");
    if (kind != UnitKind::CoSimulation) throw InputError("this unit is only for co-simulation");
    const auto warn = [logger = &c->logger](std::string_view text) {
      logger->write(Status::Warning, "", text);
    };
    c->instance = std::make_unique<Instance>(text_at(resource_uri), text_at(guid), warn);
    c->instance->set_logging(is_logging != 0);
  });
  return status == Status::Ok ? c.release() : nullptr;
}

SIMRUN_FMI void fmi2FreeInstance(Component* c) { delete c; }

SIMRUN_FMI Status fmi2SetDebugLogging(Component* c, Boolean is_on, std::size_t count,
                                      const char* const* categories) {
  return guarded(c, __func__, [&] {
    bool concerns_warnings = count == 0;
    for (const char* category : array_at(categories, count)) {
      if (text_at(category) == warning_category) {
        concerns_warnings = true;
      } else if (text_at(category) != error_category) {
        throw InputError("this unit has no log category " + in_quotes(text_at(category)));
      }
    }
    if (concerns_warnings) c->instance->set_logging(is_on != 0);
  });
}

SIMRUN_FMI Status fmi2SetupExperiment(Component* c, Boolean /*has_tolerance*/, double /*tolerance*/,
                                      double start_s, Boolean has_stop, double stop_s) {
  return guarded(c, __func__, [&] {
    c->instance->set_up(start_s, has_stop != 0 ? std::optional(stop_s) : std::nullopt);
  });
}

SIMRUN_FMI Status fmi2EnterInitializationMode(Component* c) {
  return guarded(c, __func__, [&] { c->instance->enter_initialization(); });
}

SIMRUN_FMI Status fmi2ExitInitializationMode(Component* c) {
  return guarded(c, __func__, [&] { c->instance->exit_initialization(); });
}

SIMRUN_FMI Status fmi2Terminate(Component* c) {
  return guarded(c, __func__, [&] { c->instance->terminate(); });
}

SIMRUN_FMI Status fmi2Reset(Component* c) {
  return guarded(c, __func__, [&] { c->instance->reset(); });
}

SIMRUN_FMI Status fmi2DoStep(Component* c, double now_s, double step_s, Boolean /*is_past_final*/) {
  return guarded(c, __func__,
                 [&] { return c->instance->step(now_s, step_s) ? Status::Ok : Status::Discard; });
}

SIMRUN_FMI Status fmi2GetReal(Component* c, const Reference* references, std::size_t count,
                              double* values) {
  return guarded(c, __func__, [&] { get_all(*c->instance, array_at(references, count), values); });
}

SIMRUN_FMI Status fmi2GetInteger(Component* c, const Reference* references, std::size_t count,
                                 int* values) {
  return guarded(c, __func__, [&] { get_all(*c->instance, array_at(references, count), values); });
}

SIMRUN_FMI Status fmi2SetReal(Component* c, const Reference* references, std::size_t count,
                              const double* values) {
  return guarded(c, __func__, [&] { set_all(*c->instance, array_at(references, count), values); });
}

SIMRUN_FMI Status fmi2SetInteger(Component* c, const Reference* references, std::size_t count,
                                 const int* values) {
  return guarded(c, __func__, [&] { set_all(*c->instance, array_at(references, count), values); });
}

SIMRUN_FMI Status fmi2GetFMUstate(Component* c, void** state) {
  return guarded(c, __func__, [&] { pointee(state) = c->instance->save(pointee(state)); });
}

SIMRUN_FMI Status fmi2SetFMUstate(Component* c, void* state) {
  return guarded(c, __func__, [&] { c->instance->restore(state); });
}

// Some importers pass the state in place of its address, so an unknown one is left untouched.
SIMRUN_FMI Status fmi2FreeFMUstate(Component* c, void** state) {
  return guarded(c, __func__, [&] {
    if (state != nullptr && c->instance->discard(*state)) *state = nullptr;
  });
}

SIMRUN_FMI Status fmi2SerializedFMUstateSize(Component* c, void* state, std::size_t* size) {
  return guarded(c, __func__, [&] { pointee(size) = c->instance->serialize(state).size(); });
}

SIMRUN_FMI Status fmi2SerializeFMUstate(Component* c, void* state, std::byte* buffer,
                                        std::size_t size) {
  return guarded(c, __func__, [&] {
    const std::vector<std::byte> bytes = c->instance->serialize(state);
    if (size < bytes.size()) {
      throw InputError(fmt::format("the state needs {} bytes, not {}", bytes.size(), size));
    }
    std::ranges::copy(bytes, &pointee(buffer));
  });
}

SIMRUN_FMI Status fmi2DeSerializeFMUstate(Component* c, const std::byte* bytes, std::size_t size,
                                          void** state) {
  return guarded(c, __func__,
                 [&] { pointee(state) = c->instance->deserialize(array_at(bytes, size)); });
}

SIMRUN_FMI Status fmi2GetRealStatus(Component* c, StatusKind kind, double* value) {
  if (kind != StatusKind::LastSuccessfulTime) return no_such_status(c);
  return guarded(c, __func__, [&] { pointee(value) = c->instance->time_s(); });
}

SIMRUN_FMI Status fmi2GetBooleanStatus(Component* c, StatusKind kind, Boolean* value) {
  if (kind != StatusKind::Terminated) return no_such_status(c);
  return guarded(c, __func__, [&] { pointee(value) = c->instance->has_ended() ? 1 : 0; });
}

// The rest are for what this unit does not have.

SIMRUN_FMI Status fmi2GetStatus(Component* c, StatusKind, Status*) { return no_such_status(c); }
SIMRUN_FMI Status fmi2GetIntegerStatus(Component* c, StatusKind, int*) { return no_such_status(c); }
SIMRUN_FMI Status fmi2GetStringStatus(Component* c, StatusKind, const char**) {
  return no_such_status(c);
}

SIMRUN_FMI Status fmi2CancelStep(Component* c) {
  return lacks(c, __func__, "asynchronous steps", 1);
}

SIMRUN_FMI Status fmi2GetBoolean(Component* c, const Reference*, std::size_t count, Boolean*) {
  return lacks(c, __func__, "Boolean variables", count);
}

SIMRUN_FMI Status fmi2SetBoolean(Component* c, const Reference*, std::size_t count,
                                 const Boolean*) {
  return lacks(c, __func__, "Boolean variables", count);
}

SIMRUN_FMI Status fmi2GetString(Component* c, const Reference*, std::size_t count, const char**) {
  return lacks(c, __func__, "String variables", count);
}

SIMRUN_FMI Status fmi2SetString(Component* c, const Reference*, std::size_t count,
                                const char* const*) {
  return lacks(c, __func__, "String variables", count);
}

SIMRUN_FMI Status fmi2GetDirectionalDerivative(Component* c, const Reference*, std::size_t count,
                                               const Reference*, std::size_t, const double*,
                                               double*) {
  return lacks(c, __func__, "directional derivatives", count);
}

SIMRUN_FMI Status fmi2SetRealInputDerivatives(Component* c, const Reference*, std::size_t count,
                                              const int*, const double*) {
  return lacks(c, __func__, "derivatives of inputs", count);
}

SIMRUN_FMI Status fmi2GetRealOutputDerivatives(Component* c, const Reference*, std::size_t count,
                                               const int*, double*) {
  return lacks(c, __func__, "derivatives of outputs", count);
}

}  // namespace simrun::fmi
