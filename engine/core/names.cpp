#include "engine/core/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace simrun {
namespace {

constexpr std::size_t max_quoted_bytes = 80;
constexpr std::size_t max_listed_names = 64;

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

bool has_two_letters_swapped(std::string name, std::string_view candidate) {
  if (name.size() != candidate.size()) return false;
  const auto wrong = std::mismatch(name.begin(), name.end(), candidate.begin()).first;
  if (name.end() - wrong < 2) return false;
  std::iter_swap(wrong, wrong + 1);
  return name == candidate;
}

// A name that lacks only its unit, such as "resistance", counts as one typing error away. So does
// one with two neighbouring letters swapped.
std::size_t distance(std::string_view name, std::string_view candidate) {
  const std::size_t edits = edit_distance(name.substr(0, max_quoted_bytes), candidate);
  const bool is_stem = name.size() > 2 && lower_case(candidate).starts_with(lower_case(name));
  const bool is_slip = is_stem || has_two_letters_swapped(lower_case(name), lower_case(candidate));
  return is_slip ? std::min<std::size_t>(edits, 1) : edits;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower);
  return result;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return lower(x) == lower(y); });
}

std::string_view nearest_name(std::string_view name, std::span<const std::string_view> candidates) {
  const auto nearest = std::min_element(candidates.begin(), candidates.end(), [&](auto a, auto b) {
    return distance(name, a) < distance(name, b);
  });
  return nearest == candidates.end() ? std::string_view{} : *nearest;
}

std::string suggestion(std::string_view name, std::span<const std::string_view> candidates) {
  if (candidates.empty()) return "there is nothing to choose from here";
  const std::string_view nearest = nearest_name(name, candidates);
  // With half of their letters changed, "heater" and "health" would count as near.
  const bool is_near = 5 * distance(name, nearest) <= 2 * std::max(name.size(), nearest.size());
  if (is_near) return fmt::format("did you mean {}?", in_quotes(nearest));
  if (candidates.size() <= max_listed_names) {
    return fmt::format("choose from {}", fmt::join(candidates, ", "));
  }
  return "no name is close to it";
}

std::string in_quotes(std::string_view text) {
  const std::string_view shown = utf8_prefix(text, max_quoted_bytes);
  std::string result = "'";
  for (const char c : shown) {
    const auto byte = static_cast<unsigned char>(c);
    result += byte < ' ' || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return result + (shown.size() < text.size() ? "...'" : "'");
}

std::string_view utf8_prefix(std::string_view text, std::size_t max_bytes) {
  if (text.size() <= max_bytes) return text;
  const auto continues = [](char c) { return (static_cast<unsigned char>(c) & 0xc0U) == 0x80U; };
  while (max_bytes > 0 && continues(text[max_bytes])) --max_bytes;
  return text.substr(0, max_bytes);
}

}  // namespace simrun
