// ROS 2 message types: their definitions, and the CDR encoding of their fields.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

namespace simrun::ros {

/// Returns the fields of a standard type, such as "nav_msgs/Odometry", as lines of a .msg file.
std::string_view fields_of(std::string_view type);

/// Returns `fields`, followed by the definition of each standard type that they use.
std::string full_definition(std::string_view fields);

/// Builds one message in little-endian CDR. A nested message is just its fields in order.
class CdrWriter {
 public:
  void start_message() { bytes_ = encapsulation; }

  /// The C++ type of each number must be that of its field.
  template <class... Fields>
  void add(const Fields&... fields) {
    (add_one(fields), ...);
  }

  /// Adds that many float64 zeros.
  void add_zeros(std::size_t count) {
    align(sizeof(double));
    bytes_.append(count * sizeof(double), '\0');
  }

  [[nodiscard]] std::string_view bytes() const { return bytes_; }

 private:
  static constexpr std::string_view encapsulation{"\0\1\0\0", 4};

  void align(std::size_t size) {
    bytes_.append((size - (bytes_.size() - encapsulation.size()) % size) % size, '\0');
  }

  template <class Number>
  requires std::is_arithmetic_v<Number>
  void add_one(Number number) {
    align(sizeof number);
    bytes_.append(reinterpret_cast<const char*>(&number), sizeof number);
  }

  void add_one(std::string_view text) {
    add_one(static_cast<std::uint32_t>(text.size() + 1));
    bytes_.append(text) += '\0';
  }

  std::string bytes_;
};

}  // namespace simrun::ros
