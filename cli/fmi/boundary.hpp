// The C types of FMI 2.0, and what keeps C++ from showing through them.
#pragma once

#include <cfenv>
#include <memory>
#include <string>

#include "cli/fmi/instance.hpp"

namespace simrun::fmi {

using Reference = unsigned int;
using Boolean = int;
enum class Status : int { Ok, Warning, Discard, Error };
enum class UnitKind : int { ModelExchange, CoSimulation };
enum class StatusKind : int { DoStep, Pending, LastSuccessfulTime, Terminated };

struct ImporterCallbacks {
  void (*logger)(void* environment, const char* name, Status, const char* category,
                 const char* format, ...);
  void* (*allocate)(std::size_t count, std::size_t size);
  void (*free)(void* memory);
  void (*step_finished)(void* environment, Status);
  void* environment;
};

struct Logger {
  ImporterCallbacks callbacks{};
  std::string instance_name;

  /// The importer reads the text as a printf format, in which # also names variables.
  void write(Status status, std::string_view function, std::string_view text) const noexcept {
    if (callbacks.logger == nullptr) return;
    const auto send = [&](const char* format) {
      callbacks.logger(callbacks.environment, instance_name.c_str(), status,
                       status == Status::Error ? error_category : warning_category, format);
    };
    try {
      std::string format(function);
      if (!function.empty()) format += ": ";
      for (const char c : text) format.append(c == '%' || c == '#' ? 2 : 1, c);
      send(format.c_str());
    } catch (const std::bad_alloc&) {
      send("out of memory");
    }
  }
};

/// What the importer's handle points to.
struct Component {
  Logger logger;
  std::unique_ptr<Instance> instance;
};

/// While it lives, arithmetic is IEEE's default. An importer that flushes tiny numbers to zero, or
/// rounds another way, would change the results.
class DefaultArithmetic {
 public:
  DefaultArithmetic() {
    std::fegetenv(&importers_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
  ~DefaultArithmetic() { std::fesetenv(&importers_); }

 private:
  std::fenv_t importers_{};
};

/// Runs `work`, which may return a Status. What it throws is logged, and stops the instance.
template <class Work>
Status guarded(Component* component, std::string_view function, Work work) noexcept {
  if (component == nullptr) return Status::Error;
  try {
    const DefaultArithmetic arithmetic;
    if constexpr (std::is_void_v<decltype(work())>) {
      work();
      return Status::Ok;
    } else {
      return work();
    }
  } catch (const std::exception& error) {
    component->logger.write(Status::Error, function, error.what());
  } catch (...) {
    component->logger.write(Status::Error, function, "an unknown error");
  }
  if (component->instance) component->instance->fail();
  return Status::Error;
}

}  // namespace simrun::fmi
