#include "engine/input/table/headings.hpp"

#include <algorithm>

#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"
#include "engine/input/table/units.hpp"

namespace simrun {
namespace {

using Pieces = std::vector<std::string_view>;

/// The pieces between separators, without padding and without the empty ones.
Pieces pieces_of(std::string_view text, std::string_view separator) {
  Pieces pieces;
  while (!text.empty()) {
    std::string_view piece = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), piece.size() + separator.size()));
    piece = piece.substr(0, piece.find_last_not_of(' ') + 1);
    if (!piece.empty()) pieces.push_back(piece.substr(piece.find_first_not_of(' ')));
  }
  return pieces;
}

enum class Glyph { separator, digit, lower, upper };

Glyph glyph_of(char c) {
  if (is_digit(c)) return Glyph::digit;
  if (c >= 'A' && c <= 'Z') return Glyph::upper;
  const bool is_ascii = static_cast<unsigned char>(c) < 0x80;
  return (c >= 'a' && c <= 'z') || !is_ascii ? Glyph::lower : Glyph::separator;
}

/// "GPSSpeed_2" gives " gps speed 2 ".
std::string spaced_words(std::string_view text) {
  std::string words = " ";
  Glyph before = Glyph::separator;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const Glyph now = glyph_of(text[at]);
    const bool lower_follows = at + 1 < text.size() && glyph_of(text[at + 1]) == Glyph::lower;
    const bool goes_on = now == before ? !(now == Glyph::upper && lower_follows)
                                       : before == Glyph::upper && now == Glyph::lower;
    if (!goes_on && words.back() != ' ') words += ' ';
    if (now != Glyph::separator) words += text[at];
    before = now;
  }
  if (words.back() != ' ') words += ' ';
  return lower_case(words);
}

/// Joins each word to the one before it, unless `starts_heading(before, word)`.
Pieces joined_words(const Pieces& words, auto starts_heading) {
  Pieces headings;
  for (std::size_t at = 0; at < words.size(); ++at) {
    if (at == 0 || starts_heading(headings.back(), words[at])) {
      headings.push_back(words[at]);
    } else {
      headings.back() = {headings.back().begin(), words[at].end()};
    }
  }
  return headings;
}

}  // namespace

HeadingWords::HeadingWords(std::string_view heading) : whole_(comparable(heading)) {
  const auto [stem, unit] = split_heading(heading);
  stem_ = comparable(stem);
  // Brackets hold words as often as units: "Speed (OBD)".
  words_ = spaced_words(is_known_unit(unit) && !stem.empty() ? stem : heading);
}

bool HeadingWords::is_one_of(std::string_view list) const {
  return std::ranges::any_of(pieces_of(list, ","), [&](std::string_view entry) {
    const std::string wanted = comparable(entry);
    return wanted == whole_ || wanted == stem_;
  });
}

std::optional<std::size_t> HeadingWords::first_of(std::string_view list) const {
  const Pieces entries = pieces_of(list, ",");
  for (std::size_t at = 0; at < entries.size(); ++at) {
    std::string wanted = spaced_words(entries[at]);
    if (entries[at].ends_with('*')) wanted.pop_back();
    if (entries[at].starts_with('*')) wanted.erase(0, 1);
    if (words_.find(wanted) != std::string::npos) return at;
  }
  return std::nullopt;
}

std::vector<std::string_view> split_joined_header(std::string_view header, std::size_t count) {
  for (const std::string_view separator : {"\t", ";", "|", "  "}) {
    if (Pieces pieces = pieces_of(header, separator); pieces.size() == count) return pieces;
  }
  const Pieces words = pieces_of(header, " ");
  const auto follows_unit = [](std::string_view before, std::string_view word) {
    const std::string_view last_word = before.substr(before.rfind(' ') + 1);
    return !looks_like_unit(word) && !split_heading(last_word).unit.empty();
  };
  const auto is_no_bracket = [](std::string_view, std::string_view word) {
    return word[0] != '(' && word[0] != '[';
  };
  for (const Pieces& headings : {joined_words(words, follows_unit), pieces_of(header, ","),
                                 joined_words(words, is_no_bracket), words}) {
    if (headings.size() == count) return headings;
  }
  return {};
}

}  // namespace simrun
