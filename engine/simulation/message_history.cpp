#include "engine/simulation/message_history.hpp"

#include <cstring>

#include "engine/core/archive.hpp"

namespace simrun {
namespace {

constexpr std::size_t chunk_bytes = 4096;

// Each message is one of these, and then its payloads.
struct EntryHeader {
  Tick tick;
  std::uint32_t pages;
  std::uint32_t page_bytes;
  std::uint64_t id;
};

}  // namespace

struct MessageHistory::Chunk {
  Chunk(std::vector<std::byte> own, std::shared_ptr<Chunk> before)
      : entries(std::move(own)), earlier(std::move(before)) {}
  // In a loop, since letting each chunk destroy the one before it would overflow the stack.
  ~Chunk() {
    while (earlier.use_count() == 1) earlier = std::shared_ptr(earlier->earlier);
  }

  std::vector<std::byte> entries;
  std::shared_ptr<Chunk> earlier;
};

void MessageHistory::add(Tick tick, const Envelope& envelope, std::size_t page_bytes) {
  const EntryHeader header{tick, envelope.pages, static_cast<std::uint32_t>(page_bytes),
                           envelope.id};
  const std::size_t start = open_.size();
  const std::size_t size = sizeof header + aligned_size(envelope.pages * page_bytes);
  open_.resize(start + size);
  std::memcpy(&open_[start], &header, sizeof header);
  std::memcpy(&open_[start + sizeof header], envelope.payloads, envelope.pages * page_bytes);
  bytes_ += size;
  ++count_;
  if (open_.size() < chunk_bytes) return;
  sealed_ = std::make_shared<Chunk>(open_, std::move(sealed_));
  open_.clear();
}

void MessageHistory::for_each(const std::function<void(Tick, const Envelope&)>& visit) const {
  std::vector<std::span<const std::byte>> newest_first{open_};
  for (const Chunk* chunk = sealed_.get(); chunk != nullptr; chunk = chunk->earlier.get()) {
    newest_first.emplace_back(chunk->entries);
  }
  for (; !newest_first.empty(); newest_first.pop_back()) {
    for (std::span<const std::byte> rest = newest_first.back(); !rest.empty();) {
      EntryHeader header{};
      std::memcpy(&header, rest.data(), sizeof header);
      const auto id = static_cast<std::uint16_t>(header.id);
      visit(header.tick, {rest.data() + sizeof header, header.pages, id, outside});
      rest =
          rest.subspan(sizeof header + aligned_size(std::size_t{header.pages} * header.page_bytes));
    }
  }
}

void MessageHistory::transfer(Archive& archive) {
  std::vector<std::byte> entries;
  std::vector<const Chunk*> chunks;
  for (const Chunk* chunk = sealed_.get(); chunk != nullptr; chunk = chunk->earlier.get()) {
    chunks.push_back(chunk);
  }
  for (; !chunks.empty(); chunks.pop_back()) {
    entries.insert(entries.end(), chunks.back()->entries.begin(), chunks.back()->entries.end());
  }
  archive.transfer(entries);
  archive.transfer(open_);
  archive.transfer(bytes_);
  archive.transfer(count_);
  if (archive.is_reading()) sealed_ = std::make_shared<Chunk>(std::move(entries), nullptr);
}

}  // namespace simrun
