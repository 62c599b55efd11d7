// Streams a sweep's blocks into its HDF5 file.
#pragma once

#include <deque>

#include "engine/core/hasher.hpp"
#include "engine/store/column.hpp"
#include "engine/store/result_file.hpp"
#include "engine/sweep/sizing.hpp"

namespace simrun {

class SweepLog {
 public:
  SweepLog(const std::filesystem::path& target, const SweepPlan& plan, const BlockLayout& layout);

  /// Precondition: blocks come in order.
  void append(const Block& block);

  /// Returns the name that the file got: with blocks missing, it is marked as interrupted.
  std::filesystem::path commit();

  /// Returns the digest of all columns and failures. Precondition: the file is committed.
  [[nodiscard]] const std::string& digest() const { return digest_; }

  /// Returns the answer that the file holds, if the sweep asks for one and was committed whole.
  [[nodiscard]] const std::optional<Sizing>& sizing() const { return sizing_; }

 private:
  struct Output {
    std::string path;
    h5::Column column;
    std::size_t label_bytes = 0;  // 0 for numbers
    std::string labels;           // each padded to that length
    Hasher hasher;
  };

  Output& add_output(h5::Id parent, std::string_view group, std::string_view name, h5::Handle type);
  void add_parameters(const SweepPlan& plan);
  void add_results(const SweepPlan& plan);
  void append(Output& output, std::span<const double> values);

  const BlockLayout& layout_;
  bool compress_;
  ResultFile file_;
  std::vector<h5::Handle> groups_;
  std::deque<Output> outputs_;  // one for each column of a block, then the failures
  std::string text_;
  std::vector<double> numbers_;
  std::size_t cases_ = 0;
  Tick ticks_ = 0;
  std::string digest_;
  std::optional<SizingTally> sizing_tally_;
  std::optional<Sizing> sizing_;
};

}  // namespace simrun
