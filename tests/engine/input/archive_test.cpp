#include <doctest/doctest.h>

#include "engine/core/error.hpp"
#include "engine/input/xml.hpp"
#include "engine/input/zip.hpp"

namespace simrun {
namespace {

XmlDocument xml_of(const std::string& bytes) {
  Warnings warnings;
  return {bytes, "f", warnings};
}

TEST_CASE("zip: what is written is read back, and holds no time of writing") {
  const std::vector<ZipEntry> entries{{"a/Größe.txt", std::string(100'000, 'x')}, {"b", "", true}};
  const std::string bytes = write_zip(entries);
  CHECK(bytes.size() < 1000);
  // The time and date of the first entry, as MS-DOS packs them: noon on 1 January 2000.
  CHECK(bytes.substr(10, 4) == std::string("\x00\x60\x21\x28", 4));
  ZipReader reader(bytes, "f");
  CHECK(reader.names() == std::vector<std::string>{"a/Größe.txt", "b"});
  CHECK(reader.read("A/Größe.TXT") == entries[0].bytes);
  CHECK(reader.read("b").empty());
  CHECK_THROWS_WITH_AS(reader.read("c"), doctest::Contains("no such entry"), InputError);
}

TEST_CASE("zip: damage and false sizes are refused") {
  const std::string good = write_zip(std::vector<ZipEntry>{{"a", std::string(100'000, 'x')}});
  const auto read_with = [&](std::size_t offset, const std::string& field) {
    const std::string bytes = std::string(good).replace(good.find("PK\x01\x02") + offset, 4, field);
    return ZipReader(bytes, "f").read("a");
  };
  constexpr std::size_t checksum = 16;
  constexpr std::size_t size = 24;
  CHECK_THROWS_WITH_AS(read_with(checksum, "abcd"), doctest::Contains("damaged"), InputError);
  CHECK_THROWS_WITH_AS(read_with(size, std::string("\x10\0\0\0", 4)), doctest::Contains("damaged"),
                       InputError);
  CHECK_THROWS_WITH_AS(read_with(size, "\x7f\x7f\x7f\x7f"), doctest::Contains("256 MiB"),
                       InputError);
  CHECK_THROWS_WITH_AS(ZipReader(good.substr(0, 80), "f"), doctest::Contains("cut short"),
                       InputError);
}

TEST_CASE("xml: children in a foreign namespace are not the element's own") {
  const XmlDocument document = xml_of(
      "<a xmlns='own' xmlns:o='own' xmlns:f='foreign'>\n<b>1</b><o:B> 2<!-- "
      "--><![CDATA[3]]></o:B>\n"
      "<f:b>4</f:b><b xmlns='foreign'>5</b></a>");
  const std::vector<XmlElement> own = document.root().children("b");
  REQUIRE(own.size() == 2);
  CHECK(own[1].text() == "23");
  CHECK(own[1].place() == "f:2");
  CHECK(document.root().children().at(3).namespace_uri() == "foreign");
}

TEST_CASE("xml: a byte-order mark decides the encoding, or else the declaration") {
  const auto text_in = [](const std::string& mark, const std::string& name,
                          const std::string& text) {
    return xml_of(mark + "<?xml version='1.0' encoding='" + name + "'?><a>" + text + "</a>")
        .root()
        .text();
  };
  CHECK(text_in("", "ISO-8859-2", "\xB1") == "ą");
  CHECK(text_in("\xEF\xBB\xBF", "ISO-8859-2", "ą") == "ą");
  CHECK(text_in("", "UTF-16", "ą") == "ą");
}

TEST_CASE("xml: entities stay unexpanded, and nesting has a limit") {
  CHECK(xml_of("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;&lt;</a>").root().text() == "&e;<");
  std::string nested;
  for (int depth = 0; depth < max_xml_depth; ++depth) nested.insert(0, "<a>").append("</a>");
  CHECK(xml_of(nested).root().is_named("a"));
  CHECK_THROWS_WITH_AS(xml_of("<a>" + nested + "</a>"), doctest::Contains("limit of 64"),
                       InputError);
  CHECK_THROWS_WITH_AS(xml_of("<a>\n<b></a>"), doctest::Contains("f:2: not valid XML"), InputError);
}

}  // namespace
}  // namespace simrun
