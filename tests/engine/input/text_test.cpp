#include "engine/input/text.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <array>
#include <string>

#include "engine/core/error.hpp"

namespace simrun {
namespace {

using doctest::Contains;
using namespace std::string_literals;

template <typename Units>
std::string bytes_of(const Units& units, bool is_big_endian) {
  std::string bytes;
  for (const auto unit : units) {
    for (std::size_t at = 0; at < sizeof unit; ++at) {
      bytes += static_cast<char>(unit >> 8 * (is_big_endian ? sizeof unit - 1 - at : at));
    }
  }
  return bytes;
}

std::string decoded(const std::string& bytes) {
  Warnings warnings;
  std::string text = decode_text(bytes, "f", warnings);
  CHECK(warnings.empty());
  return text;
}

TEST_CASE("text: every Unicode encoding reads alike, marked or not") {
  const std::string text = "name\nVlaška 🚗\n";
  CHECK(decoded("\uFEFF" + text) == text);
  for (const bool big : {false, true}) {
    CHECK(decoded(bytes_of(u"name\r\nVlaška 🚗\r\n"s, big)) == text);
    CHECK(decoded(bytes_of(U"name\r\nVlaška 🚗\r\n"s, big)) == text);
    CHECK(decoded(bytes_of(u"\uFEFFname\nVlaška 🚗\n"s, big)) == text);
    CHECK(decoded(bytes_of(U"\uFEFFname\nVlaška 🚗\n"s, big)) == text);
  }
}

TEST_CASE("text: line ends become one newline and a DOS end-of-file byte goes") {
  CHECK(decoded("a\rb\r\nc\r\r\n\x1A") == "a\nb\nc\n\n");
  CHECK(decoded("").empty());
}

TEST_CASE("text: a legacy code page is read as Windows-1252, with a warning") {
  Warnings warnings;
  CHECK(decode_text("a\r\n\xB0\x80", "f", warnings) == "a\n°€");
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].starts_with("f:2: the text is not UTF-8, so it was read as Windows-1252"));
}

TEST_CASE("text: what is not text is named") {
  CHECK_THROWS_WITH_AS(decoded("PK\x03\x04"), Contains("xlsx"), InputError);
  CHECK_THROWS_WITH_AS(decoded("\x89HDF\r\n\x1A\n"), Contains("HDF5"), InputError);
  CHECK_THROWS_WITH_AS(decoded("abc\ndef\0ghijk"s), Contains("f:2: holds a zero"), InputError);
  CHECK_THROWS_WITH_AS(decoded("\xFF\xFEx\0y"s), Contains("UTF-16LE"), InputError);
  CHECK_THROWS_WITH_AS(decoded("\uFEFF\xB0"), Contains("byte-order mark"), InputError);
}

TEST_CASE("text: overlong, surrogate, too high and cut characters are not UTF-8") {
  CHECK(is_utf8("a°€🚗\xF4\x8F\xBF\xBF"));
  for (const char* bad :
       {"\xC0\x80", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "\x80"}) {
    CHECK_FALSE(is_utf8(bad));
  }
}

TEST_CASE("text: pipes are read; folders, missing and endless files are refused") {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  REQUIRE(write(ends[1], "abc", 3) == 3);
  close(ends[1]);
  CHECK(read_file("/dev/fd/" + std::to_string(ends[0])) == "abc");
  close(ends[0]);
  CHECK_THROWS_WITH_AS(read_file(SIMRUN_SOURCE_DIR), Contains("folder"), InputError);
  CHECK_THROWS_WITH_AS(read_file("absent.csv"), Contains("absent.csv: No such file"), InputError);
  CHECK_THROWS_WITH_AS(read_file("/dev/zero"), Contains("limit of 128 MiB"), InputError);
}

}  // namespace
}  // namespace simrun
