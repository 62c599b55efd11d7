// Turns values into bytes and back. The bytes mean something only to the same build.
#pragma once

#include <cstring>
#include <memory>
#include <span>
#include <tuple>
#include <type_traits>
#include <vector>

#include "engine/core/error.hpp"

namespace simrun {

/// A class that owns containers lists all its members in `auto saved_members()`, with std::tie.
template <class T>
concept ListsMembers = requires(T& value) {
  value.saved_members();
};

/// One class both writes and reads, so that the two directions cannot come to differ.
class Archive {
 public:
  /// An archive that writes.
  Archive() = default;
  /// An archive that reads `saved`, which must outlive it.
  explicit Archive(std::span<const std::byte> saved) : unread_(saved), is_reading_(true) {}

  /// Appends `value` to the bytes or, when reading, replaces it with the next value in them.
  template <class T>
  void transfer(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      transfer_bytes(&value, sizeof value);
    } else if constexpr (ListsMembers<T>) {
      std::apply([this](auto&... members) { (this->transfer(members), ...); },
                 value.saved_members());
    } else if constexpr (requires { typename T::mapped_type; }) {
      transfer_map(value);
    } else {
      transfer_sequence(value);
    }
  }

  template <class T>
  void transfer(std::shared_ptr<const T>& shared) {
    T value = shared ? *shared : T{};
    transfer(value);
    if (is_reading_) shared = std::make_shared<const T>(std::move(value));
  }

  void transfer_bytes(void* place, std::size_t size) {
    if (size == 0) return;
    if (is_reading_) {
      require(size <= unread_.size(), "an archive is read as it was written");
      std::memcpy(place, unread_.data(), size);
      unread_ = unread_.subspan(size);
    } else {
      written_.resize(written_.size() + size);
      std::memcpy(&written_[written_.size() - size], place, size);
    }
  }

  [[nodiscard]] bool is_reading() const { return is_reading_; }
  [[nodiscard]] std::vector<std::byte> take_bytes() { return std::move(written_); }

 private:
  template <class Sequence>
  void transfer_sequence(Sequence& sequence) {
    using Element = typename Sequence::value_type;
    std::size_t size = sequence.size();
    transfer(size);
    if (is_reading_) sequence.resize(size);
    if constexpr (std::is_trivially_copyable_v<Element>) {
      transfer_bytes(sequence.data(), size * sizeof(Element));
    } else {
      for (Element& element : sequence) transfer(element);
    }
  }

  template <class Map>
  void transfer_map(Map& map) {
    struct Entry {
      typename Map::key_type key;
      typename Map::mapped_type value;
    };
    std::vector<Entry> entries;
    entries.reserve(map.size());
    for (const auto& [key, value] : map) entries.push_back({key, value});
    transfer(entries);
    if (!is_reading_) return;
    map.clear();
    for (const Entry& entry : entries) map.emplace(entry.key, entry.value);
  }

  std::vector<std::byte> written_;
  std::span<const std::byte> unread_;
  bool is_reading_ = false;
};

}  // namespace simrun
