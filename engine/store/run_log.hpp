// Streams a run into its HDF5 file, as `[log]` says.
#pragma once

#include <optional>

#include "engine/simulation/recorder.hpp"
#include "engine/store/message_table.hpp"
#include "engine/store/result_file.hpp"

namespace simrun {

class RunLog final : public Listener {
 public:
  RunLog(const std::filesystem::path& target, const Scenario& scenario);

  void on_signal(std::size_t signal, Tick first, std::span<const double> rows) override;
  void on_rows(std::size_t message, std::span<const std::byte> rows) override;

  /// Returns the name that the file got. Without this call, no file is left.
  std::filesystem::path commit(const Outcome& outcome);

 private:
  struct Signal {
    std::optional<h5::Column> column;
    double last = 0;
  };

  void start_block(Tick end);
  void write_summary(const Outcome& outcome);

  const Scenario& scenario_;
  Tick every_;
  bool compress_;
  ResultFile file_;
  h5::Handle signal_group_;
  h5::Handle message_group_;
  std::vector<Signal> signals_;
  std::vector<std::optional<MessageTable>> messages_;
  Tick end_of_rows_ = 0;  // The tick after the last row that has come.
  std::vector<double> kept_;
};

}  // namespace simrun
