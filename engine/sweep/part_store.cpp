#include "engine/sweep/part_store.hpp"

#include <fstream>

#include "engine/core/atomic_file.hpp"
#include "engine/core/build_id.hpp"
#include "engine/core/hasher.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t name_digits = 16;
constexpr int save_attempts = 3;

// Another process may remove the folder at any time.
std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code gone;
  for (fs::directory_iterator entry(folder, gone); entry != fs::directory_iterator();
       entry.increment(gone)) {
    paths.push_back(entry->path());
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

void write_part(const fs::path& path, std::string_view head, std::string_view body) {
  AtomicFile atomic(path);
  std::ofstream file(atomic.temporary(), std::ios::binary);
  file << head << body;
  file.close();
  if (!file) {
    throw SystemError(
        fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(errno)));
  }
  atomic.commit();
}

}  // namespace

PartStore::PartStore(const SweepPlan& plan, const BlockLayout& layout, const fs::path& output,
                     Shard shard, bool needs_logs, WarningCallback on_warning)
    : plan_(plan),
      layout_(layout),
      shard_(shard),
      on_warning_(std::move(on_warning)),
      root_(output.string() + ".parts") {
  const std::vector<fs::path> sweeps = entries_of(root_);
  if (sweeps.empty()) return;
  for (const fs::path& other : sweeps) {
    if (other == folder() || shard.index > 0) continue;
    on_warning_(fmt::format(
        "{} is from a different scenario, input file or build, and is not used; delete it when "
        "nobody needs it",
        other.string()));
  }
  // The other shards of the same split hold none of this shard's cases, so their parts are skipped.
  const std::string family = fmt::format("-of-{}-", shard.count);
  const std::string own = fmt::format("{}{}", shard.index, family);
  for (const fs::path& file : entries_of(folder())) {
    const std::string name = file.filename();
    const bool is_siblings = name.find(family) != std::string::npos && !name.starts_with(own);
    if (name.ends_with(".part") && !is_siblings) list(file, needs_logs);
  }
  for (auto& [block, pieces] : pieces_) {
    std::sort(pieces.begin(), pieces.end(), [](const Piece& a, const Piece& b) {
      return a.entry.cases.first < b.entry.cases.first;
    });
  }
}

const std::string& PartStore::identity() {
  if (!identity_.empty()) return identity_;
  Hasher hasher;
  const auto add = [&](std::string_view text) {
    hasher.add(fmt::format("{}:", text.size()));
    hasher.add(text);
  };
  const Source& source = *plan_.sample().source;
  add(build_id());
  add(source.toml);
  for (const auto& [name, file] : source.inputs.files()) {
    add(name);
    add(*file.bytes);
  }
  return identity_ = hasher.hex();
}

fs::path PartStore::folder() { return root_ / identity().substr(0, name_digits); }

void PartStore::list(const fs::path& file, bool needs_logs) {
  std::ifstream part(file, std::ios::binary);
  const auto table = read_part_table(part, identity());
  if (!table) return warn_of_damage(file);
  for (const PartEntry& entry : *table) {
    if (needs_logs && entry.has_logs == 0) continue;
    pieces_[entry.cases.first / layout_.block_cases].push_back({entry, files_.size()});
  }
  files_.push_back(file);
}

std::span<const PartStore::Piece> PartStore::pieces_in_block_of(const CaseRange& cases) const {
  const auto found = pieces_.find(cases.first / layout_.block_cases);
  return found == pieces_.end() ? std::span<const Piece>() : found->second;
}

void PartStore::discard_unusable(const Share& share,
                                 const std::function<bool(const CaseRange&)>& is_usable) {
  for (std::size_t task = 0; task < share.tasks(); ++task) {
    const CaseRange cases = share.task(task);
    const auto found = pieces_.find(cases.first / layout_.block_cases);
    if (found == pieces_.end()) continue;
    std::erase_if(found->second, [&](const Piece& piece) {
      const CaseRange wanted = piece.entry.cases.within(cases);
      if (wanted.count == 0) return false;
      Block trial(layout_, wanted);
      return !load(piece, wanted, trial) || !is_usable(wanted);
    });
  }
}

std::size_t PartStore::count_saved(const CaseRange& cases) const {
  std::size_t saved = 0;
  CaseRange rest = cases;
  for (const Piece& piece : pieces_in_block_of(cases)) {
    const CaseRange found = piece.entry.cases.within(rest);
    if (found.count == 0) continue;
    saved += found.count;
    rest = {found.end(), cases.end() - found.end()};
  }
  return saved;
}

std::vector<CaseRange> PartStore::restore(Block& block) {
  std::vector<CaseRange> gaps;
  CaseRange rest{block.first, block.count};
  for (const Piece& piece : pieces_in_block_of(block)) {
    const CaseRange found = piece.entry.cases.within(rest);
    if (found.count == 0 || !load(piece, found, block)) continue;
    if (found.first > rest.first) gaps.push_back({rest.first, found.first - rest.first});
    rest = {found.end(), block.end() - found.end()};
  }
  if (rest.count > 0) gaps.push_back(rest);
  return gaps;
}

bool PartStore::load(const Piece& piece, const CaseRange& cases, Block& block) {
  std::ifstream part(files_[piece.file], std::ios::binary);
  // The usual piece is a whole block. Reading it in place spares an allocation and a copy.
  const bool is_whole = cases.count == block.count && piece.entry.cases.count == block.count;
  Block fragment = is_whole ? Block() : Block(layout_, piece.entry.cases);
  if (!read_piece(part, piece.entry, is_whole ? block : fragment)) {
    warn_of_damage(files_[piece.file]);
    return false;
  }
  if (!is_whole) block.copy(fragment, cases);
  return true;
}

void PartStore::warn_of_damage(const fs::path& file) {
  std::error_code unknown;
  if (!fs::exists(file, unknown)) return;  // another merge has finished, and tidied up
  const std::lock_guard lock(damaged_mutex_);
  if (!damaged_.insert(file).second) return;
  on_warning_(file.string() + " is damaged or unreadable; what is lost will be run again");
}

void PartStore::save(const PartBuffer& part) {
  const std::string head = part.head(identity());
  Hasher hasher;
  hasher.add(head);
  const fs::path path = folder() / fmt::format("{}-of-{}-{}.part", shard_.index, shard_.count,
                                               hasher.hex().substr(0, name_digits));
  // A merge that finishes at this moment removes the folder, so the write is tried again.
  for (int attempt = 1;; ++attempt) {
    try {
      return write_part(path, head, part.body());
    } catch (const SystemError&) {
      if (attempt == save_attempts) throw;
    }
  }
}

void PartStore::remove() {
  std::error_code ignored;  // The result is already written, so a failure here does no harm.
  if (!fs::exists(root_, ignored)) return;
  for (const fs::path& file : entries_of(folder())) fs::remove(file, ignored);
  fs::remove(folder(), ignored);
  if (!fs::is_symlink(root_, ignored)) fs::remove(root_, ignored);  // Only if it is empty.
}

}  // namespace simrun
