// What `simrun fit` can fit. Each subject is one file in this folder, and is listed in fit.cpp.
#pragma once

#include <filesystem>
#include <string_view>

#include "cli/commands/command.hpp"

namespace simrun {

/// What the user asks of any fit.
struct FitRequest {
  std::vector<std::string> logs;
  std::filesystem::path fragment;  ///< Where the fitted keys go.
  std::filesystem::path record;    ///< Where the file for `simrun report` goes.
  std::string credit;
  bool holds_out = false;
};

class FitSubject {
 public:
  virtual ~FitSubject() = default;

  /// The word after `simrun fit`.
  [[nodiscard]] virtual std::string_view name() const = 0;
  /// Names the fragment if the user does not.
  [[nodiscard]] virtual std::string default_stem() const = 0;
  /// Declares the options that only this subject has.
  virtual void declare(Arguments& arguments) = 0;
  /// Writes both files, and returns what to print. May throw InputError or SystemError.
  virtual std::string execute(const Simulator& simulator, const FitRequest& request) = 0;
};

std::unique_ptr<FitSubject> battery_subject();

}  // namespace simrun
