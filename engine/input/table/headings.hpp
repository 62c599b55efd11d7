// The words of a column's heading.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace simrun {

/// A heading, prepared for comparison with lists such as "speed, vehicle speed".
class HeadingWords {
 public:
  explicit HeadingWords(std::string_view heading);

  /// Whether the heading, with or without its unit, is one of `list`.
  [[nodiscard]] bool is_one_of(std::string_view list) const;

  /// The position in `list` of the first word or phrase that the heading has. Words are parted by
  /// punctuation, digits and capitals. In the list, "temp*" stands for any word that starts so, and
  /// "*time" for any that ends so.
  [[nodiscard]] std::optional<std::size_t> first_of(std::string_view list) const;
  [[nodiscard]] bool has_any_of(std::string_view list) const { return first_of(list).has_value(); }

 private:
  std::string whole_;
  std::string stem_;
  std::string words_;  // in lower case, each between spaces
};

/// Parts a header that was written as one cell, such as "Test Time, secs Target Speed, mph", into
/// `count` headings. It returns none if that cannot be done.
std::vector<std::string_view> split_joined_header(std::string_view header, std::size_t count);

}  // namespace simrun
