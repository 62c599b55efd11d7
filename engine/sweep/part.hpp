// A part: one file of finished pieces of blocks. It holds a table of its pieces, then their bytes.
// The table has a checksum, which covers the sweep's identity, and holds one for each piece. So a
// part is listed without reading it all, and damage to one piece spares the others.
#pragma once

#include <array>
#include <cstdint>
#include <istream>
#include <optional>
#include <string_view>

#include "engine/sweep/block.hpp"

namespace simrun {

using Checksum = std::array<char, 32>;

/// A row of the table, as it is stored. Only the build that wrote it will read it.
struct PartEntry {
  CaseRange cases;
  std::uint64_t has_logs;  ///< whether the cases' full logs were written too
  std::uint64_t offset;    ///< from the start of the file
  std::uint64_t bytes;
  Checksum checksum;
};

/// Gathers pieces in memory.
class PartBuffer {
 public:
  void add(const Block& piece, bool has_logs);
  void clear();

  [[nodiscard]] std::size_t bytes() const { return body_.size(); }

  /// The file is `head`, then `body`.
  [[nodiscard]] std::string head(std::string_view identity) const;
  [[nodiscard]] std::string_view body() const { return body_; }

 private:
  std::vector<PartEntry> entries_;
  std::string body_;
};

/// Nothing if the table is damaged, or that of another sweep.
std::optional<std::vector<PartEntry>> read_part_table(std::istream& part,
                                                      std::string_view identity);

/// Returns false if the piece is damaged, and then leaves `piece` without results. Precondition:
/// `piece` covers the entry's cases and has no results yet.
bool read_piece(std::istream& part, const PartEntry& entry, Block& piece);

}  // namespace simrun
