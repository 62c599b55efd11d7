// What `simrun fit` can fit. Each subject is one file in this folder, and is listed in fit.cpp.
#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>
#include <variant>

#include "models/calibration/cycler_log.hpp"

namespace simrun {

struct Simulator;

/// What the user asks of any fit.
struct FitRequest {
  std::vector<std::string> logs;
  std::filesystem::path fragment;  ///< Where the fitted keys go.
  std::filesystem::path record;    ///< Where the file for `simrun report` goes.
  fit::LogColumns columns;
  std::vector<std::string> ambients;
  std::string credit;
  bool holds_out = false;
};

struct FitOption {
  std::string flag;
  std::variant<std::string*, std::vector<std::string>*> value;
  std::string placeholder;
  std::string help;
};

class FitSubject {
 public:
  virtual ~FitSubject() = default;

  /// The word after `simrun fit`.
  [[nodiscard]] virtual std::string_view name() const = 0;
  /// Names the fragment if the user does not.
  [[nodiscard]] virtual std::string default_stem() const = 0;
  /// The options that only this subject has. They point into it.
  virtual std::vector<FitOption> options() { return {}; }
  /// Writes both files, and returns what to print. May throw InputError or SystemError.
  virtual std::string execute(const Simulator& simulator, const FitRequest& request) = 0;
};

/// The numbers of an option that is given once, or once for each log. Without it, all are unset.
std::vector<double> value_for_each_log(std::string_view flag, std::span<const std::string> texts,
                                       std::size_t logs, double low, double high,
                                       std::string_view unit);

std::unique_ptr<FitSubject> battery_subject();
std::unique_ptr<FitSubject> vehicle_subject();

}  // namespace simrun
