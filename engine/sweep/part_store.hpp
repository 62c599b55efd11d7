// The saved work of a sweep: OUT.h5.parts/<identity>/*.part. A part appears whole and never
// changes, so any number of processes can share the folder without locks.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <set>

#include "engine/core/callbacks.hpp"
#include "engine/sweep/part.hpp"
#include "engine/sweep/share.hpp"

namespace simrun {

class PartStore {
 public:
  /// Lists what is saved, and warns of other sweeps' parts. With `needs_logs`, pieces that were
  /// run without logs do not count. `plan` and `layout` must outlive the store. `on_warning` may
  /// be called from any thread that restores a block, but never from two at once.
  PartStore(const SweepPlan& plan, const BlockLayout& layout, const std::filesystem::path& output,
            Shard shard, bool needs_logs, WarningCallback on_warning);

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }

  /// Reads the pieces that touch `share`, and forgets those that are damaged or not `is_usable`.
  void discard_unusable(const Share& share, const std::function<bool(const CaseRange&)>& is_usable);

  /// How many of these cases are listed as saved. Precondition: they lie within one block.
  [[nodiscard]] std::size_t count_saved(const CaseRange& cases) const;

  /// Fills in the cases that are saved and undamaged, and returns the ranges that are still
  /// missing. Any thread may call it.
  std::vector<CaseRange> restore(Block& block);

  void save(const PartBuffer& part);

  /// Removes this sweep's parts, whoever wrote them, and no others.
  void remove();

 private:
  struct Piece {
    PartEntry entry;
    std::size_t file;
  };

  const std::string& identity();
  std::filesystem::path folder();
  void list(const std::filesystem::path& file, bool needs_logs);
  [[nodiscard]] std::span<const Piece> pieces_in_block_of(const CaseRange& cases) const;
  bool load(const Piece& piece, const CaseRange& cases, Block& block);
  void warn_of_damage(const std::filesystem::path& file);

  const SweepPlan& plan_;
  const BlockLayout& layout_;
  Shard shard_;
  WarningCallback on_warning_;
  std::filesystem::path root_;
  std::string identity_;  // Computed on first use, as most sweeps end before they save.
  std::vector<std::filesystem::path> files_;
  // The pieces of each block number, sorted by their first case.
  std::map<std::size_t, std::vector<Piece>> pieces_;
  std::mutex damaged_mutex_;
  std::set<std::filesystem::path> damaged_;
};

}  // namespace simrun
