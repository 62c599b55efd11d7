// The formats that `simrun export` writes, as one function each.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace simrun {

struct Simulator;

/// What the user asked for. Options that the format does not take are empty.
struct ExportRequest {
  const Simulator* simulator = nullptr;
  std::string input;
  std::string output;                ///< It is empty or "-" for standard output.
  std::string_view ending;           ///< The format's usual ending, such as ".csv".
  std::vector<std::string> signals;  ///< Each is a list with commas, as it was typed.
  std::string message;
  std::optional<double> every_s;
};

// Each of these opens the input, and leaves either a whole output file or none. They throw
// InputError or SystemError.
void export_csv(const ExportRequest& request);
void export_mission_json(const ExportRequest& request);
void export_mcap(const ExportRequest& request);
void export_geojson(const ExportRequest& request);
void export_gpx(const ExportRequest& request);

}  // namespace simrun
