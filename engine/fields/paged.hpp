// Messages with a list of any length, which travels in as many payloads ("pages") as it needs.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace simrun {

/// The pages of lists that a run received from anywhere but its script. They never change, so
/// copies of the run share them.
using KeptLists = std::vector<std::shared_ptr<const std::vector<std::byte>>>;

/// Where a list's pages lie, in a form that is still true after a run is copied or restored.
struct PagePlace {
  std::size_t position;  ///< An offset into the script's payloads, or an index of the kept lists.
  /// 0 or 1. It fills a word, because stale bytes in padding could look like a pointer to `save`.
  std::size_t is_kept;
};

/// While a PageScope lives, this thread looks pages up in the scope's run. A model indexes a Paged
/// without naming the run, so the scheduler opens a scope around every call to a model.
class PageScope {
 public:
  PageScope(const std::byte* scripted, const KeptLists& kept)
      : scripted_(scripted), kept_(kept), outer_(std::exchange(innermost, this)) {}
  ~PageScope() { innermost = outer_; }
  PageScope(const PageScope&) = delete;
  PageScope& operator=(const PageScope&) = delete;

  static const std::byte* find(const PagePlace& place) {
    return place.is_kept ? innermost->kept_[place.position]->data()
                         : innermost->scripted_ + place.position;
  }

 private:
  static inline thread_local const PageScope* innermost = nullptr;

  const std::byte* scripted_;
  const KeptLists& kept_;
  const PageScope* outer_;
};

/// A message with its whole list. A model may keep a Paged that it has received, because it holds a
/// copy of the first page, and the place of the others rather than their address.
template <class Message>
class Paged {
 public:
  Paged() = default;
  /// Makes a view for use outside a run. The pages must outlive it.
  explicit Paged(std::span<const Message> pages)
      : first_(pages[0]), count_(pages.size()), viewed_(count_ > 1 ? pages.data() : nullptr) {}
  /// Refers to a list in a run. `place` matters only if there are several pages.
  Paged(const Message& first, std::size_t count, const PagePlace& place)
      : first_(first), count_(count), place_(place) {}

  /// Gives access to the message's fields other than the list.
  const Message* operator->() const { return &first_; }

  [[nodiscard]] std::size_t size() const {
    return (count_ - 1) * page_size() + pages().back().items().size();
  }

  const auto& operator[](std::size_t index) const {
    if (index < page_size()) return first_.items()[index];
    return pages()[index / page_size()].items()[index % page_size()];
  }

  [[nodiscard]] std::span<const Message> pages() const {
    if (count_ == 1) return {&first_, 1};
    if (viewed_ != nullptr) return {viewed_, count_};
    return {reinterpret_cast<const Message*>(PageScope::find(place_)), count_};
  }

  /// Whether its pages belong to the run, so that `place` finds them.
  [[nodiscard]] bool has_place() const { return count_ > 1 && viewed_ == nullptr; }
  [[nodiscard]] const PagePlace& place() const { return place_; }

 private:
  [[nodiscard]] std::size_t page_size() const { return first_.items().size(); }

  Message first_;
  std::size_t count_ = 1;
  PagePlace place_{};
  const Message* viewed_ = nullptr;
};

template <class Message>
concept HasPagedList = requires(const Message& message) {
  message.items();
};

/// A view of payloads in the form that handlers receive: a Paged, or the message itself.
template <class Message>
decltype(auto) as_received(const std::byte* payloads, std::size_t pages) {
  const auto* first = reinterpret_cast<const Message*>(payloads);
  if constexpr (HasPagedList<Message>) {
    return Paged<Message>({first, pages});
  } else {
    return *first;
  }
}

}  // namespace simrun
