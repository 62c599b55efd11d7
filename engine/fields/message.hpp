// What makes a struct a message, or a table of parameters.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "engine/fields/field.hpp"

namespace simrun {

enum class Direction : std::uint8_t {
  Inbound,   ///< scenarios and clients may send it
  Outbound,  ///< models send it to the outside
  Internal,  ///< models send it to each other
};

/// A message has `static constexpr MessageInfo info` and a field list. It may also have
///   `items() const`, the used part of its paged array: it is then received as a Paged;
///   `static check(received)`, which throws KeyError if fields contradict each other;
///   `static expand(Node& event, Draft&)`, which rewrites an event's shorthand into plain fields.
/// One that holds only a pointer names its `Pointee` in place of a field list, and logs that.
struct MessageInfo {
  std::string_view name;
  std::uint16_t id;  ///< unique; those from 2000 up are left to users
  Direction direction;
  std::string_view meaning;
};

/// A table of parameters has `static constexpr TableInfo info` and a field list.
struct TableInfo {
  std::string_view name;
  std::string_view meaning;
  bool is_optional = false;  ///< it has no effect unless the scenario gives it
};

/// Values that are each in range but wrong together. The reader adds file and line.
class KeyError : public std::runtime_error {
 public:
  KeyError(std::string at_key, const std::string& problem)
      : std::runtime_error(problem), key(std::move(at_key)) {}

  std::string key;  ///< as in `--set`; within a message, relative to its event
};

/// A message whose list may be longer than one payload. It can be kept: the first payload is
/// copied, and further ones live in the scenario.
template <class Message>
class Paged {
 public:
  Paged() = default;
  explicit Paged(std::span<const Message> pages) : first_(pages[0]), rest_(pages.subspan(1)) {}

  /// The fields beside the list.
  const Message* operator->() const { return &first_; }

  [[nodiscard]] std::span<const Message> pages() const {
    return {rest_.empty() ? &first_ : rest_.data() - 1, rest_.size() + 1};
  }

  [[nodiscard]] std::size_t size() const {
    return rest_.size() * page_size() + (rest_.empty() ? first_ : rest_.back()).items().size();
  }

  const auto& operator[](std::size_t index) const {
    if (index < page_size()) return first_.items()[index];
    return rest_[index / page_size() - 1].items()[index % page_size()];
  }

 private:
  [[nodiscard]] std::size_t page_size() const { return first_.items().size(); }

  Message first_;
  std::span<const Message> rest_;
};

/// Payloads in the form that handlers receive.
template <class Message>
decltype(auto) as_received(const std::byte* payloads, std::size_t pages) {
  const auto* first = reinterpret_cast<const Message*>(payloads);
  if constexpr (requires { first->items(); }) {
    return Paged<Message>({first, pages});
  } else {
    return *first;
  }
}

}  // namespace simrun
